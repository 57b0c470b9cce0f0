// Every report but the labels: a cover and contents if it has them, then its blocks. The data comes from reports/dossier.py.
#import "parts.typ": *

#let data = json(sys.inputs.data)
#set document(title: data.title + " – " + data.hull, author: "fieldlog", date: datetime.today())
#set text(font: "Noto Sans CJK JP", size: 9pt, lang: data.language, top-edge: 0.8em, bottom-edge: -0.15em)
#set par(leading: 0.35em, spacing: 0.9em)
#set block(spacing: 0.9em)

#let banner = (data.title, data.volume).filter(each => each != none).join(" · ")
#set page(
  paper: "a4",
  margin: (x: 15mm, top: 21mm, bottom: 19mm),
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

#show heading: set block(above: 1.4em, below: 0.7em)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 3): set text(size: 9.5pt)
#show outline.entry.where(level: 1): set block(above: 0.9em)

#if data.cover != none {
  let cover = data.cover
  v(30mm)
  text(size: 26pt, weight: "bold", data.title)
  parbreak()
  text(size: 12pt, (data.subtitle, data.volume).filter(each => each != none).join(" · "))
  v(10mm)
  facts(cover.facts, 1, size: 10.5pt)
  v(6mm)
  flag(text(size: 13pt, cover.headline))
  if cover.notice != "" { flag(cover.notice) }
  say(cover.note)
  v(1fr)
  grid(
    columns: (28mm, 1fr),
    column-gutter: 8mm,
    align: horizon,
    image("code.png", width: 100%, scaling: "pixelated"),
    [#cover.checking #parbreak() #strong(say(data.fingerprint)) #parbreak() #text(size: 8pt, cover.disclaimer)],
  )
  v(6mm)
  pagebreak()
  outline(title: cover.contents, depth: 2, indent: 1.2em)
}

#for block in data.blocks { draw(block, data.elsewhere) }
