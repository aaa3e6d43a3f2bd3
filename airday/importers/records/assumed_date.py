"""Tell the account which date recorded traffic was taken for."""

import datetime

import pandas as pd

from airday.importers.records.account import Ledger
from airday.importers.records.selection import date_of


def assume_date(flights: pd.DataFrame, date: datetime.date | None, ledger: Ledger) -> None:
    if date is not None:
        ledger.assume("The date", f"{date} (--date): the flights in the air on it, by UTC")
    elif len(flights):
        first, last = (date_of(s) for s in flights["departure_s"].agg(["min", "max"]))
        dates = f"on {first}" if first == last else f"from {first} to {last}"
        ledger.assume("The date", f"no --date, so every flight; they leave {dates}, by UTC")
