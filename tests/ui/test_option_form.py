"""The forms are made from the options' declarations."""

from dataclasses import make_dataclass

from streamlit.testing.v1 import AppTest

from airday.system.options import needs, option
from flows.options import run_options
from sectorwise import Rules, Search


def new_run():
    from ui.pages.new_run import show

    show()


def test_a_new_option_gets_a_widget_where_it_has_an_effect_and_reaches_the_run(home, monkeypatch):
    novelty = option(1, "Not yet thought of.", needs(robust=True), label="How new")
    later = make_dataclass(
        "Rules", [("novelty", int, novelty)], bases=(Rules,), frozen=True, kw_only=True
    )
    started = []
    monkeypatch.setitem(run_options.GROUPS, "rules", later)
    monkeypatch.setattr(
        "ui.pages.new_run.start_run", lambda _, options, **__: started.append(options)
    )
    monkeypatch.setattr("ui.pages.new_run._day", lambda _: lambda: None)
    page = AppTest.from_function(new_run, default_timeout=60).run()
    assert "How new" not in [field.label for field in page.number_input]
    page.checkbox("new-robust").check().run()
    assert page.number_input("new-novelty").label == "How new"
    page.number_input("new-novelty").set_value(4)
    page.number_input("new-time_limit").set_value(9.0)
    page.button[0].click().run()
    assert (started[0].rules.novelty, started[0].aim.robust) == (4, True)
    assert started[0].search == Search(time_limit_s=9, gap=0.001)

    page.radio[1].set_value("fcfs").run()
    assert {"new-window", "new-gap", "new-novelty"}.isdisjoint(
        field.key for field in page.number_input
    )
    page.button[0].click().run()
    assert started[1].warnings("solve", None) == []
    assert (started[1].aim.method, started[1].aim.robust) == ("fcfs", False)
