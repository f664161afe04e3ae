#set document(title: << string(document.title) >>, date: none)
#set page(paper: "a4", margin: (x: 23mm, top: 20mm, bottom: 24mm), numbering: "1")
#set text(font: ("New Computer Modern", "Libertinus Serif", "New Computer Modern Math"), size: 10pt, lang: "en", weight: 400)
#set par(justify: true, leading: 0.52em)
#show math.equation: set text(weight: 400)
#show heading: set block(above: 1.35em, below: 0.75em)
#show heading: set par(justify: false)
#let tick(letter) = box($checkmark_#text(letter)$)
#let doubtful-tick(letter) = box($(checkmark)_#text(letter)$)
#let cross(letter) = box($bold(times)_#text(letter)$)
#let question(letter) = strong[?]
#let empty(letter) = $emptyset$
#let at-end(body) = [#box()#h(1fr)#sym.wj#box(inset: (left: 1em), body)]
#let labelled(tag, mark) = at-end[#tag#box(width: 0pt, move(dx: 0.8em, box(width: 3em, mark)))]
// Tall fractions must push the lines apart.
#let tall(body) = {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  body
}
// Each row of a display is a paragraph, so that it breaks across lines and pages.
#let row(above, sticky: false, body) = block(width: 100%, sticky: sticky, above: above, below: 0.5em, inset: (left: 1.8em),
  tall(par(justify: false, hanging-indent: 2.5em, leading: 0.6em, body)))
#let words(above, size: 10pt, sticky: false, indent: 0em, body) = block(width: 100%, sticky: sticky, above: above, below: 0.5em,
  inset: (left: indent), text(size: size, par(body)))
#let entry(target, body) = block(above: 0.5em, below: 0.5em, link(target)[#body #box(width: 1fr, repeat(gap: 0.3em)[.])
  #context locate(target).page()])

#align(center)[
  #set par(justify: false)
  #text(size: 17pt)[<< text([document.title]) >>]

  #text(size: 12pt)[<< text([document.subtitle]) >>]
]
#v(0.5em)
<% macro anchor(block) %><% if block.anchor is not none %>#metadata(none)<at-<< block.anchor >>><% endif %><% endmacro %>
<% macro label(it) %><% if it %>#labelled[<< text(["(", it.tag, ")"]) if it.tag >>][<< text([it.mark]) if it.mark >>];<% endif %><% endmacro %>
<% for kind, block in blocks %>

<% if kind == "Heading" %>
<% if block.new_page %>
#pagebreak()
<% endif %>
#heading(level: << block.level >>)[<< block.number ~ "#h(0.7em) " if block.number >><< text(block.text) >>] <at-<< block.anchor >>>
<% elif kind == "Paragraph" %>
#words(<< "1.15em" if block.style == "opens" else "0.75em" if block.style == "continues" else "0.55em" >>, size: << "9pt" if block.style == "note" else "10pt" >>, sticky: << block.leads|lower >>)[<< anchor(block) >><< text(block.text) >><< label(block.label) >>]
<% elif kind == "Display" %>
<% for line in block.rows %>
#row(<< "0.85em" if loop.first else "0.6em" >>, sticky: << (loop.length < 4 and not loop.last)|lower >>)[<% if line.under %>#hide[<< formula(line.under) >>];<% elif line.relation %>#h(1.5em);<% endif %><< row(line) >><< "#h(1.6em, weak: true) " ~ text(block.reason) if loop.last and block.reason >><< label(block.label) if loop.last >>]
<% endfor %>
<% elif kind == "Argument" %>
#words(0.75em, size: 9pt, indent: << block.depth >> * 1.2em)[<< anchor(block) >><< text(block.text) >><< "#at-end($square.stroked$)" if block.ends >>]
<% elif kind == "Table" %>
#block(above: 0.8em, below: 0.6em, text(size: 8pt, {
  set par(justify: false)
  set table.cell(breakable: false)
  table(
  columns: (<% for width in block.widths %><< "%.3f" % width >>fr, <% endfor %>),
  stroke: none, inset: (left: 0pt, right: 10pt, y: 4pt),
  table.header(table.hline(stroke: 0.6pt), <% for cell in block.header %>[<< text(cell, true) >>], <% endfor %>table.hline(stroke: 0.3pt)),
<% for cell_row in block.rows %>
  <% for cell in cell_row %>[<< text(cell) >>], <% endfor %>

<% endfor %>
  table.hline(stroke: 0.6pt),
)}))
<% elif kind == "Contents" %>
<% set half = (block.headings|length + 1) // 2 %>
#text(size: 8pt, grid(columns: (1fr, 1fr), gutter: 2em,
<% for headings in (block.headings[:half], block.headings[half:]) %>
[
<% for heading in headings %>
#entry(<at-<< heading.anchor >>>)[<% if heading.number %>#box(width: 1.6em)[<< heading.number >>];<< text(heading.text, true) >><% else %>#strong[<< text(heading.text, true) >>];<% endif %>]
<% endfor %>
],
<% endfor %>
))
<% elif kind == "Picture" %>
#<< "place(auto, float: true, clearance: 1.2em, " if block.floats else "block(above: 1.2em, below: 1.2em, " >>block(width: 100%, breakable: false)[
  #align(center, image(<< string(block.file) >>))
  #align(left, text(size: 9pt)[#strong[Figure << block.number >>.] << text(block.caption) >>])
])
<% endif %>
<% endfor %>
