// The blocks that reports are made of (reports/paper.py). Nothing here rests on colour.
#import "charts.typ": chart, histogram

#let hairline = 0.4pt + luma(120)
#let shade = luma(228)

// A string, or the pieces of one between which a line may break.
#let say(words) = if type(words) == array { words.map(each => [#each]).join(box()) } else { words }

#let sign(mark) = {
  let loud = mark.verdict == "fail"
  if mark.verdict == "pass" { return mark.text }
  box(
    fill: if loud { black },
    stroke: 0.6pt,
    outset: (x: 1.5pt, y: 0.5pt),
    text(if loud { white } else { black }, weight: "bold", mark.text),
  )
}

#let cell(content, elsewhere) = {
  if type(content) != dictionary { return say(content) }
  if "verdict" in content { return sign(content) }
  if content.anchor in elsewhere { return elsewhere.at(content.anchor) }
  context link(label(content.anchor), str(locate(label(content.anchor)).page()))
}

#let flag(body) = block(width: 100%, stroke: 1pt, inset: 7pt, strong(body))

#let facts(pairs, across, size: 8pt, label: 1fr) = {
  set text(size: size)
  let cells = pairs.map(((name, value)) => (table.cell(fill: shade, say(name)), say(value))).flatten()
  table(
    columns: if across == 1 { (label, 4fr) } else { (1fr, 1.5fr) * across },
    stroke: hairline,
    inset: size * 0.42,
    ..cells,
  )
}

#let listing(part, elsewhere) = {
  set text(size: 7.5pt)
  set par(spacing: 0.5em)
  let rows = for row in part.rows {
    (table.hline(stroke: hairline),) + row.cells.map(each => cell(each, elsewhere))
    if row.under.len() > 0 {
      let lines = row.under.map(((mark, words)) => par(hanging-indent: if mark != none { 13mm } else { 0mm }, {
        if mark != none { box(width: 13mm, sign(mark)) }
        say(words)
      }))
      let across = table.cell.with(colspan: part.shares.len(), inset: (left: 6mm, top: 1pt), breakable: row.long)
      (across(text(size: 7pt, lines.join())),)
    }
  }
  table(
    columns: part.shares.map(each => each * 1fr),
    stroke: none,
    inset: (x: 2.5pt, y: 3pt),
    table.header(..part.titles.map(each => table.cell(fill: shade, text(size: 7pt, strong(each))))),
    ..rows,
    table.hline(stroke: hairline),
  )
}

#let signing(part) = block(breakable: false, above: 11mm, {
  set text(size: 7.5pt)
  let blank(words) = box(width: 100%, stroke: (top: 0.5pt), inset: (top: 3pt), words)
  grid(
    columns: (2fr, 1fr) * calc.max(2, part.roles.len()),
    column-gutter: 4mm,
    ..part.roles.map(role => (blank(role), blank(part.date))).flatten(),
  )
})

#let exhibit(picture, words) = block(breakable: false, {
  box(stroke: hairline, picture)
  linebreak()
  text(size: 7pt, say(words))
})

#let draw(part, elsewhere) = {
  let sort = part.sort
  if sort == "heading" {
    if part.page { pagebreak(weak: true) }
    [#heading(level: part.level, say(part.text))#if part.anchor != "" { label(part.anchor) }]
  } else if sort == "caption" {
    block(sticky: true, above: 1.1em, below: 0.5em, text(size: 8.5pt, strong(say(part.text))))
  } else if sort == "text" {
    par(text(size: 8pt, say(part.text)))
  } else if sort == "flag" {
    flag(say(part.text))
  } else if sort == "facts" {
    block(sticky: part.pairs.len() < 12, facts(part.pairs, part.across))
  } else if sort == "table" {
    listing(part, elsewhere)
  } else if sort == "signing" {
    signing(part)
  } else if sort == "chart" {
    chart(part)
  } else if sort == "histogram" {
    block(breakable: false, grid(columns: (1fr, 2fr), column-gutter: 6mm, facts(part.pairs, 1, label: 5fr), histogram(part)))
  } else if sort == "scan" {
    exhibit(image(part.file, width: calc.min(178mm, part.at("height", default: 205) * 1mm * part.aspect)), part.text)
  } else if sort == "code" {
    place(top + right, image(part.file, width: 24mm, scaling: "pixelated"))
    block(height: 17mm, width: 100% - 28mm, text(size: 9pt, say(part.text)))
  } else if sort == "photos" {
    let shown = part.photos.map(each => exhibit(image(each.file, width: 100%, height: 64mm, fit: "contain"), each.text))
    grid(columns: (1fr, 1fr), gutter: 4mm, ..shown)
  } else if sort == "embed" {
    let content = read(part.file, encoding: none)
    pdf.attach(part.name, content, relationship: "source", mime-type: part.mime, description: part.text)
  } else {
    panic("no such block: " + sort)
  }
}
