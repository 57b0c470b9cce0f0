// Climate charts and film histograms. Positions come as fractions of the plot, from its lower left corner.

#let chart(part) = block(breakable: false, {
  set text(size: 6.5pt)
  let (width, height, gutter) = (171mm, 27mm, 8mm)
  let x(share) = gutter + share * width
  let y(share) = (1 - share) * height
  let centred(at, dy, words) = place(dx: x(at) - 10mm, dy: dy, box(width: 20mm, align(center, words)))
  for panel in part.panels {
    block(below: 2mm, above: 3mm, pad(left: gutter, text(size: 7.5pt, strong(panel.title))))
    block(height: height, width: 100%, above: 0mm, below: 1mm, {
      for (start, end) in part.periods {
        place(dx: x(start), rect(width: calc.max(0.5pt, (end - start) * width), height: height, fill: luma(205)))
      }
      for (at, _) in part.ticks { place(dx: x(at), line(angle: 90deg, length: height, stroke: 0.25pt + luma(190))) }
      place(dx: gutter, rect(width: width, height: height, stroke: 0.5pt))
      for (at, words, is-limit) in panel.scale {
        let number = if is-limit { strong(words) } else { words }
        place(dy: y(at) - 3pt, box(width: gutter - 1mm, align(right, number)))
        if is-limit { place(dx: gutter, dy: y(at), line(length: width, stroke: (thickness: 0.7pt, dash: "dashed"))) }
      }
      let (trace, ranges) = ((), ())
      for (at, low, high, joined) in panel.marks {
        let middle = (x(at), y((low + high) / 2))
        trace.push(if joined { curve.line(middle) } else { curve.move(middle) })
        ranges += (curve.move((x(at), y(low))), curve.line((x(at), y(high) - 0.01pt)))
      }
      place(curve(stroke: 0.5pt, ..trace))
      place(curve(stroke: (thickness: 1.5pt, cap: "round"), ..ranges))
      for at in part.failures { centred(at, 0pt, text(size: 9pt, strong("×"))) }
    })
  }
  block(height: 3mm, width: 100%, above: 1mm, below: 1mm, for (at, words) in part.ticks { centred(at, 0pt, words) })
  pad(left: gutter, part.text)
})

#let histogram(part) = {
  if part.bars.len() == 0 { return }
  set text(size: 6.5pt)
  let tallest = calc.max(1, ..part.bars.map(each => each.at(1)))
  let bar((_, count, thin)) = if count > 0 {
    stack(
      spacing: 2pt,
      str(count),
      rect(width: 100%, height: 24mm * count / tallest, fill: if thin { black } else { luma(205) }, stroke: 0.4pt),
    )
  }
  let edge((start, ..)) = if start != none { move(dx: -50%, start) }
  grid(
    columns: (1fr,) * part.bars.len(),
    rows: (28mm, auto),
    align: center + bottom,
    inset: (_, y) => (top: y * 2pt),
    ..part.bars.map(bar),
    grid.hline(stroke: 0.5pt),
    ..part.bars.map(edge),
  )
  block(above: 4pt, align(right, part.text))
}
