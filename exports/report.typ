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
  header: block(width: 100%, height: 6.5mm, stroke: (bottom: hairline), {
    set text(size: 8pt)
    place(left + horizon, block(width: 42%, strong(data.hull)))
    if data.draft != none {
      place(center + horizon, box(fill: black, inset: (x: 8pt, y: 3pt), text(white, strong(data.draft))))
    }
    place(right + horizon, block(width: 42%, banner))
  }),
  footer: {
    set text(size: 7pt)
    let (number, count) = (() => str(here().page()), () => str(counter(page).final().first()))
    place(top + right, context data.page.replace("{number}", number()).replace("{count}", count()))
    block(width: 100% - 35mm, say(data.fingerprint))
  },
  background: if data.draft != none { rotate(-50deg, text(size: 110pt, fill: luma(240), weight: "bold", data.draft)) },
)

#show heading: set block(above: 1.1em, below: 0.6em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 3): set text(size: 9.5pt)
#show outline.entry.where(level: 1): set block(above: 0.9em)

#for block in data.blocks { draw(block, data.elsewhere) }
