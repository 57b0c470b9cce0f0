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
      for (at, up) in panel.failures { place(dx: x(at) - 3pt, dy: y(up) - 3pt, circle(radius: 3pt, stroke: 1pt)) }
    })
  }
  block(height: 2.5mm, width: 100%, above: 1.5mm, below: 0mm, {
    place(box(width: gutter - 1mm, align(right, part.work)))
    for (start, end) in part.periods {
      place(dx: x(start), rect(width: calc.max(1.2pt, (end - start) * width), height: 2.5mm, fill: luma(70)))
    }
  })
  block(height: 3mm, width: 100%, above: 1mm, below: 1mm, for (at, words) in part.ticks { centred(at, 0pt, words) })
  pad(left: gutter, part.text)
})

#let histogram(part) = {
  if part.bars.len() == 0 { return [] }
  set text(size: 6pt)
  let (width, height) = (7.4mm, 14mm)
  let tallest = calc.max(1, ..part.bars.map(each => each.at(1)))
  block(width: 100%, height: height + 9mm, {
    for (n, (start, count, thin)) in part.bars.enumerate() {
      let top = 3mm + height * (1 - count / tallest)
      if count > 0 {
        let fill = if thin { black } else { luma(205) }
        place(dx: n * width, dy: top, rect(width: width, height: height * count / tallest, fill: fill, stroke: 0.4pt))
        place(dx: (n + 0.5) * width - str(count).len() * 1.7pt, dy: top - 2.5mm, str(count))
      }
      if start != none and calc.even(n) { place(dx: n * width - start.len() * 1.7pt, dy: height + 3.6mm, start) }
    }
    place(dy: height + 3mm, line(length: part.bars.len() * width, stroke: 0.5pt))
    place(right, dy: height + 6.5mm, part.text)
  })
}
