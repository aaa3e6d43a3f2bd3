// Streamlit adds an entry to the history for each change of the page or of the address, and one
// action can bring several. So only the first change after an action adds one, and the rest amend it.
{
  const push = history.pushState.bind(history);
  let hasActed = false;
  const acted = () => (hasActed = true);
  addEventListener("pointerdown", acted, true);
  addEventListener("keydown", acted, true);
  // A screen reader clicks with neither.
  addEventListener("click", (event) => event.detail || acted(), true);
  addEventListener("popstate", () => (hasActed = false), true);
  history.pushState = (...entry) => {
    if (hasActed) push(...entry);
    else history.replaceState(...entry);
    hasActed = false;
  };
}
