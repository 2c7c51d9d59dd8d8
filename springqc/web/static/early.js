// A large grid shows before its script is ready, and a gauge does not wait. This keeps what is typed until then.
// It is no module, so that it runs before the page is drawn.
{
  // Each run has the cell in which Enter was pressed, if any, and the readings that came after it.
  const runs = [{ after: null, texts: [""] }];
  const pastes = [];
  const listening = new AbortController();
  const options = { capture: true, signal: listening.signal };

  const onKey = (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { texts } = runs.at(-1);
    const begun = texts.at(-1);
    if (key === "Enter" && target.matches("#grid input, #typist")) {
      runs.push({ after: target, texts: [""] });
      target.blur();
    } else if (target.matches("input:not([type=checkbox], :read-only), textarea")) return;
    else if (begun && (key === "Enter" || key === "Tab")) texts.push("");
    else if (begun && key === "Backspace") texts[texts.length - 1] = begun.slice(0, -1);
    else if (key.length === 1 && (begun || key !== " ")) texts[texts.length - 1] += key;
    else return;
    event.preventDefault();
  };

  const onPaste = (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!event.target.matches("#grid input") || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    pastes.push({ input: event.target, text });
  };

  document.addEventListener("keydown", onKey, options);
  document.addEventListener("paste", onPaste, options);
  window.takeEarlyKeys = () => {
    listening.abort();
    return { runs, pastes };
  };
}
