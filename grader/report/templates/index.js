document.documentElement.classList.add("scripted");

document.addEventListener("DOMContentLoaded", () => {
  const table = document.getElementById("scores");
  if (!table) return;
  const firstRows = 200;
  const body = table.tBodies[0];
  const headers = [...table.tHead.rows[0].cells];
  const rows = [...body.rows];
  const search = document.getElementById("search");
  const showAll = document.getElementById("all");
  const collator = new Intl.Collator(undefined, { numeric: true });

  function refresh() {
    const wanted = search.value.trim().toLowerCase();
    const found = rows.filter((row) => row.cells[0].textContent.toLowerCase().includes(wanted));
    body.replaceChildren();
    for (const row of found) body.append(row);
    const shown = table.classList.contains("all") ? found.length : Math.min(found.length, firstRows);
    document.getElementById("count").textContent = `Showing ${shown} of ${rows.length}.`;
    showAll.hidden = shown === found.length;
  }

  function sortBy(column) {
    const direction = headers[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const header of headers) header.removeAttribute("aria-sort");
    headers[column].setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const texts = new Map(rows.map((row) => [row, row.cells[column].textContent]));
    const score = (text) => (Number.isNaN(parseFloat(text)) ? -1 : parseFloat(text));
    const compare = column === 0 ? collator.compare : (a, b) => score(a) - score(b);
    rows.sort((a, b) => direction * compare(texts.get(a), texts.get(b)));
    refresh();
  }

  headers.forEach((header, column) => header.addEventListener("click", () => sortBy(column)));
  search.addEventListener("input", refresh);
  showAll.addEventListener("click", () => {
    table.classList.add("all");
    refresh();
  });
  refresh();
});
