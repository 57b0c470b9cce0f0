// The blocks that reports are made of (reports/pdf_builder.py). Nothing here rests on colour.
#import "charts.typ": chart, histogram

#let hairline = 0.4pt + luma(120)
#let shade = luma(228)

// A string, or the pieces of one between which a line may break.
#let say(words) = if type(words) == array { words.map(each => [#each]).join(box()) } else { words }

#let sign(mark) = {
  let loud = mark.verdict == "fail"
  box(
    fill: if loud { black },
    stroke: 0.6pt,
    outset: (x: 1.5pt, y: 0.5pt),
    text(if loud { white } else { black }, weight: "bold", mark.text),
  )
}

#let page-of(anchor, elsewhere) = {
  if anchor in elsewhere { return elsewhere.at(anchor) }
  locate(label(anchor)).page()
}

#let cell(content, elsewhere) = {
  if type(content) == str { return content }
  if type(content) == array { return say(content) }
  if "verdict" in content { return sign(content) }
  if content.anchors.all(each => each in elsewhere) { return content.anchors.map(each => elsewhere.at(each)).dedup().join("; ") }
  context {
    let places = content.anchors.map(each => (each, page-of(each, elsewhere))).dedup(key: each => each.at(1))
    let in-order = places.sorted(key: ((anchor, page)) => if anchor in elsewhere { 0 } else { page })
    in-order.map(((anchor, page)) => if anchor in elsewhere { page } else { link(label(anchor), str(page)) }).join(", ")
  }
}

#let flag(body, size: 8pt) = block(width: 100%, stroke: 1pt, inset: size * 0.6, text(size: size, strong(body)))

#let facts(pairs, across) = {
  set text(size: 7.5pt)
  grid(
    columns: if across == 1 { (1fr, 4fr) } else { (1fr, 1.5fr) * across },
    stroke: hairline,
    fill: (x, y) => if calc.even(x) and y * across + x / 2 < pairs.len() { shade },
    inset: 2.6pt,
    ..pairs.map(pair => pair.map(say)).flatten(),
  )
}

// A stack is set in half the time and memory of a grid's row, but cannot break across pages.
#let cells-across(cells, widths, long: false) = {
  if long { return grid(columns: widths, inset: (x: 2pt), ..cells) }
  let boxed(each, width) = if each == "" { width } else { block(width: width, inset: (x: 2pt), breakable: false, each) }
  stack(dir: ltr, ..cells.zip(widths).map(pair => boxed(..pair)))
}

// A short table stays on one page; so does a row with the lines under it, unless it is long.
#let listing(part, elsewhere) = {
  set text(size: part.size * 1pt)
  let (total, gap) = (part.shares.sum(), part.size * 0.28pt)
  let widths = part.shares.map(each => each / total * 100%)
  let titles = text(size: 0.92em, weight: "bold", cells-across(part.titles.map(say), widths))
  let row((cells, under, anchor, long)) = {
    let drawn = cells.map(each => if type(each) == str { each } else { cell(each, elsewhere) })
    if anchor != "" { drawn.at(0) = [#metadata(none)#label(anchor)#drawn.at(0)] }
    let lines = under.map(((mark, words)) => block(inset: (left: 5mm, right: widths.last() + 2pt), breakable: long, {
      if mark != none [#cell(mark, elsewhere)#h(4pt)]
      say(words)
    }))
    (cells-across(drawn, widths, long: long), ..lines).map(each => (each, gap)).flatten()
  }
  if part.short {
    let rule = line(length: 100%, stroke: hairline)
    let head = block(width: 100%, fill: shade, inset: (y: gap), breakable: false, titles)
    block(breakable: false, stack(head, rule, ..part.rows.map(each => (gap, ..row(each), rule)).flatten()))
  } else {
    grid(
      columns: 100%,
      inset: (_, y) => (top: gap, bottom: if y == 0 { gap } else { 0pt }),
      stroke: (bottom: hairline),
      fill: (_, y) => if y == 0 { shade },
      grid.header(titles),
      ..part.rows.map(each => grid.cell(breakable: each.last(), stack(..row(each)))),
    )
  }
}

#let figures(pairs) = {
  set text(size: 6.3pt)
  let rule = line(length: 100%, stroke: hairline)
  stack(spacing: 2.2pt, rule, ..pairs.map(pair => (cells-across(pair.map(say), (75%, 25%)), rule)).flatten())
}

#let signing(part) = block(breakable: false, inset: (top: if part.signed.len() > 0 { 1mm } else { 6mm }), {
  set text(size: 7pt)
  for (words, picture) in part.signed {
    if picture != none { box(image(picture, height: 13mm, width: 45mm, fit: "contain")) }
    say(words)
    linebreak()
  }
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

#let draw(part, elsewhere, narrow: false) = {
  let sort = part.sort
  if sort == "heading" {
    if part.page { pagebreak(weak: true) }
    [#heading(level: part.level, say(part.text))#if part.anchor != "" { label(part.anchor) }]
  } else if sort == "caption" {
    block(sticky: true, above: 0.9em, below: 0.4em, text(size: 8pt, strong(say(part.text))))
  } else if sort == "text" {
    block(sticky: part.sticky, text(size: 7.5pt, say(part.text)))
  } else if sort == "flag" {
    flag(say(part.text), size: part.at("size", default: 7.5) * 1pt)
  } else if sort == "title" {
    grid(
      columns: (1fr, 19mm),
      align: horizon,
      [#text(size: 20pt, weight: "bold", say(part.title)) \ #say(part.text)],
      image(part.file, width: 100%, scaling: "pixelated"),
    )
  } else if sort == "contents" {
    set text(size: 8pt)
    block(sticky: true, above: 8mm, text(size: 13pt, strong(part.text)))
    outline(title: none, depth: 2, indent: 1.2em)
  } else if sort == "facts" {
    block(sticky: part.pairs.len() < 12, facts(part.pairs, part.across))
  } else if sort == "table" {
    listing(part, elsewhere)
  } else if sort == "signing" {
    signing(part)
  } else if sort == "chart" {
    chart(part)
  } else if sort == "histogram" {
    let (table, bars) = (figures(part.pairs), histogram(part))
    let both = if narrow { stack(spacing: 1mm, table, bars) } else {
      stack(dir: ltr, spacing: 6mm, block(width: 40% - 6mm, breakable: false, table), block(width: 60%, breakable: false, bars))
    }
    block(breakable: false, both)
  } else if sort == "beside" {
    let sides = part.sides.map(side => side.map(each => draw(each, elsewhere, narrow: true)).join())
    block(above: 1em, grid(columns: (98mm, 1fr), column-gutter: 4mm, ..sides))
  } else if sort == "scan" {
    exhibit(image(part.file, width: calc.min(if narrow { 76mm } else { 178mm }, part.at("height", default: 205) * 1mm * part.aspect)), part.text)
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
