// Shrinks a long order until it fits one page. Past the smallest readable size it runs on: nothing is cut.
const PAGE_HEIGHT = (252 / 25.4) * 96;
const SMALLEST = 6;

for (const sheet of document.querySelectorAll("article")) {
  sheet.classList.add("measured"); // as on paper, even on a phone
  if (sheet.offsetHeight > PAGE_HEIGHT) {
    for (const text of sheet.querySelectorAll(".text")) text.classList.add("long");
  }
  for (let size = 9.5; sheet.offsetHeight > PAGE_HEIGHT && size >= SMALLEST; size -= 0.5) {
    sheet.style.setProperty("--size", `${size}pt`);
  }
  sheet.classList.remove("measured");
}
