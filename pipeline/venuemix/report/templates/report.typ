#let report = json("content.json")
#let (accent, soft, wash, rule) = (rgb("#005a8f"), rgb("#4d5966"), rgb("#f1f5f8"), rgb("#d3d9e0"))

#set document(title: report.title + ": " + report.subtitle, date: none)
#set page(
  paper: "a4",
  margin: (x: 2cm, y: 2cm),
  footer: context text(8pt, soft, grid(columns: (1fr, auto), gutter: 1em, report.subtitle, counter(page).display())),
)
#set text(font: "DejaVu Sans", size: 9.5pt, lang: "en", fill: rgb("#1c2530"))
#set par(leading: 0.7em)
#set list(spacing: 0.9em)
#show heading.where(level: 1): it => block(width: 100%, stroke: (bottom: 1.2pt + accent), inset: (bottom: 5pt), above: 1.8em, below: 1em, sticky: true, text(14pt, accent, it.body))
#show heading.where(level: 2): it => block(above: 1.6em, below: 0.8em, sticky: true, text(11pt, it.body))

#let key-figures(entries) = grid(
  columns: (1fr,) * if entries.len() == 4 { 4 } else { calc.min(3, entries.len()) },
  gutter: 5pt,
  fill: (x, y) => if 3 * y + x < entries.len() { wash },
  inset: 8pt,
  ..entries.map(((label, value, range)) => stack(spacing: 6pt, text(8pt, soft, label), text(14pt, weight: "bold", value), text(8.5pt, soft, range))),
)

#let data-table(it) = block(breakable: it.rows.len() > 14, above: 1.5em, below: 1.5em, {
  block(sticky: true, below: 0.7em, text(8.5pt, soft, it.caption))
  set text(8.2pt)
  // The column with the longest text takes up the slack, and figures keep to one line.
  let length(column) = calc.max(0, ..it.rows.map(row => row.at(column).len()))
  let wide = range(it.text_columns).sorted(key: length).last()
  let width(column) = {
    let cells = it.rows.map(row => measure(row.at(column)).width)
    let heading = it.header.at(column).split(" ").map(word => measure(strong(word)).width)
    calc.min(4.6cm, calc.max(measure(strong(it.header.at(column))).width * 0.6, ..cells, ..heading) + 11pt)
  }
  context table(
    columns: range(it.header.len()).map(column => if column == wide { 1fr } else { width(column) }),
    align: (column, row) => if column < it.text_columns { left } else { right },
    stroke: (column, row) => (bottom: 0.5pt + rule),
    fill: (column, row) => if row == 0 { wash },
    table.header(..it.header.map(strong)),
    ..it.rows.flatten(),
  )
})

#let show-block(it) = {
  if it.kind == "Heading" { heading(level: 2, it.text) }
  else if it.kind == "Paragraph" { par(it.text) }
  else if it.kind == "Flag" { block(width: 100%, fill: rgb("#fff6e0"), stroke: (left: 3pt + rgb("#e69f00")), inset: 8pt, it.text) }
  else if it.kind == "Code" { block(width: 100%, fill: wash, inset: 8pt, raw(it.text, block: true)) }
  else if it.kind == "Bullets" { list(..it.entries) }
  else if it.kind == "KeyFigures" { key-figures(it.entries) }
  else if it.kind == "Table" { data-table(it) }
  else if it.kind == "Figure" {
    block(breakable: false, width: 100%, above: 1.4em, below: 1.4em, {
      align(center, image(it.name + ".svg", width: 78%, alt: it.alternative))
      text(8.5pt, soft, it.caption)
    })
  }
}

#block(below: 0.9em, text(19pt, weight: "bold", report.title))
#text(12pt, soft, report.subtitle)

#for (index, section) in report.sections.enumerate() {
  if index == 1 { pagebreak(weak: true) }
  heading(level: 1, str(index + 1) + ". " + section.title)
  for it in section.blocks { show-block(it) }
}
