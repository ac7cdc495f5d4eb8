// Sheets keep one empty row at the end, and take a block of cells pasted from a spreadsheet.
"use strict";

const cellsOf = (row) => [...row.querySelectorAll("input, select")];

function addRow(sheet) {
  const body = sheet.tBodies[0];
  if (body.rows.length >= Number(sheet.dataset.maxRows)) return null;
  const row = body.appendChild(body.rows[0].cloneNode(true));
  row.cells[0].textContent = body.rows.length;
  for (const cell of cellsOf(row)) {
    cell.value = "";
    cell.ariaLabel = cell.ariaLabel.replace(/\d+$/, body.rows.length);
  }
  return row;
}

function put(cell, text) {
  if (cell.tagName === "SELECT") {
    const matches = (option) =>
      [option.value, option.text].some((name) => name.toLowerCase() === text.toLowerCase());
    // An unknown choice is kept, so that the server names it.
    const option = [...cell.options].find(matches) ?? cell.appendChild(new Option(text));
    option.selected = true;
  } else {
    cell.value = text;
  }
}

document.addEventListener("input", ({ target }) => {
  const sheet = target.closest(".sheet");
  if (sheet && cellsOf(sheet.tBodies[0].lastElementChild).some((cell) => cell.value)) addRow(sheet);
});

document.addEventListener("paste", (event) => {
  const first = document.activeElement;
  const sheet = first.closest(".sheet");
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  if (!sheet || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const lines = text.split(/\r?\n/).map((line) => line.split(text.includes("\t") ? "\t" : ";"));
  const top = first.closest("tr").sectionRowIndex;
  const columns = cellsOf(first.closest("tr"));
  const left = columns.indexOf(first);
  const tooWide = lines.some((line) => left + line.length > columns.length);
  if (tooWide || top + lines.length > Number(sheet.dataset.maxRows)) {
    alert(`This does not fit: the sheet has ${columns.length} columns and takes ${sheet.dataset.maxRows} rows.`);
    return;
  }
  lines.forEach((line, down) => {
    const cells = cellsOf(sheet.tBodies[0].rows[top + down] ?? addRow(sheet));
    line.forEach((value, across) => put(cells[left + across], value.trim()));
  });
  first.dispatchEvent(new Event("input", { bubbles: true }));
});

// Once the answer is recomputed, the errors of the last full submission no longer apply.
document.addEventListener("htmx:afterSwap", () => {
  document.querySelectorAll(".calculator .errorlist").forEach((list) => list.remove());
  document.querySelectorAll("[aria-invalid]").forEach((field) => field.removeAttribute("aria-invalid"));
});
