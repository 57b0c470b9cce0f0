// Every report but the labels. The data comes from reports/report.py.
#import "parts.typ": *

#let data = json(sys.inputs.data)
#set document(title: data.title + " – " + data.hull, author: "fieldlog", keywords: data.keyword, date: datetime.today())
#set text(font: "Noto Sans CJK JP", size: 9pt, lang: data.language, top-edge: 0.8em, bottom-edge: -0.15em)
#set par(leading: 0.35em, spacing: 0.9em)
#set block(spacing: 0.7em)

#let banner = (data.title, data.volume).filter(each => each != none).join(" · ")
#set page(
  paper: "a4",
  margin: (x: 15mm, top: 19mm, bottom: 16mm),
  header: {
    set text(size: 8pt)
    grid(
      columns: (1fr, auto, 1fr),
      align: (left + horizon, center + horizon, right + horizon),
      strong(data.hull),
      if data.draft != none { box(fill: black, inset: (x: 8pt, y: 3pt), text(white, strong(data.draft))) },
      banner,
    )
    v(-0.5em)
    line(length: 100%, stroke: hairline)
  },
  footer: context {
    set text(size: 7pt)
    let place = data.page.replace("{number}", str(here().page())).replace("{count}", str(counter(page).final().first()))
    grid(columns: (1fr, auto), column-gutter: 5mm, say(data.fingerprint), place)
  },
  background: if data.draft != none { rotate(-50deg, text(size: 110pt, fill: luma(240), weight: "bold", data.draft)) },
)

#show heading: set block(above: 1.1em, below: 0.6em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 3): set text(size: 9.5pt)
#show outline.entry.where(level: 1): set block(above: 0.9em)

#for block in data.blocks { draw(block, data.elsewhere) }
