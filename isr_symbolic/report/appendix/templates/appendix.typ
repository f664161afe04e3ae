#set document(title: << string(document.title) >>, date: none)
#set page(paper: "a4", margin: 25mm, numbering: "1")
#set text(font: ("New Computer Modern", "Libertinus Serif", "New Computer Modern Math"), size: 10pt, lang: "en", weight: 400)
#set par(justify: true, spacing: 0.95em, leading: 0.55em)
#show math.equation: set text(weight: 400)
#show heading: set block(above: 1.5em, below: 0.9em)
#show heading: set par(justify: false)
#let id(body) = text(hyphenate: false, style: "italic", body)
// Tall fractions in running text must push the lines apart.
#let ragged(body) = {
  set par(justify: false)
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  body
}
#let formulas(tag, sticky: false, ..rows) = block(sticky: sticky, breakable: false, above: 0.9em, below: 0.8em, ragged(grid(
  columns: (1.5em, 1fr, 5em), align: (left, left + horizon, right + horizon), [],
  stack(spacing: 0.75em, ..rows), tag,
)))
#let row(indent, body) = pad(left: indent, par(hanging-indent: 3em, body))
#let line(depth, body, sticky: false) = block(sticky: sticky, above: 0.65em, below: 0.65em, inset: (left: 1.5em + 1.1em * depth),
  text(size: 9pt, ragged(par(hanging-indent: 1.2em, body))))

#align(center)[
  #set par(justify: false)
  #text(size: 17pt)[<< text([document.title]) >>]

  #text(size: 12pt)[<< text([document.subtitle]) >>]
]
#v(0.5em)
<% for kind, block, position in blocks %>

<% if kind == "Heading" %>
<% if block.new_page %>
#pagebreak()
<% endif %>
#heading(level: << block.level >>)[<< block.number ~ "#h(1em)" if block.number >><< text(block.text) >>]
<% elif kind == "Paragraph" %>
#block(sticky: << block.leads|lower >>, above: 1.35em, text(size: << "9pt" if block.small else "10pt" >>)[<< text(block.text) >>])
<% elif kind == "Display" %>
#formulas([<< text(["(", block.tag, ")"]) if block.tag >>], sticky: << (not loop.last and loop.nextitem[0] == "Evidence")|lower >>,
<% for line in block.rows %>
  row(<< "2em" if line.relation else "0em" >>)[<< row(line) >>],
<% endfor %>
)
<% elif kind == "Statement" %>
#formulas([], sticky: true, emph[<< text(block.text) >>])
<% elif kind == "Evidence" %>
#line(0, sticky: << (block.lines|length > 0)|lower >>)[#metadata(none) <step-<< position >>><< text(block.verdict) >>]
<% for line in block.lines %>
#line(<< line.depth >>)[<< text(line.text) >>]
<% endfor %>
<% elif kind == "Table" %>
#text(size: 9pt, ragged(table(
  columns: (<% for width in block.widths %><< "%.3f" % width >>fr, <% endfor %>),
  align: (<% for width in block.widths %><< "center" if loop.index0 in block.centred else "left" >>, <% endfor %>),
  stroke: none, inset: (x: 2pt, y: 3pt),
  table.header(table.hline(stroke: 0.5pt), <% for cell in block.header %>[<< text(cell) >>], <% endfor %>table.hline(stroke: 0.5pt)),
<% for cell_row in block.rows %>
  <% for cell in cell_row %>[<< text(cell) >>], <% endfor %>

<% endfor %>
  table.hline(stroke: 0.5pt),
)))
<% elif kind == "Picture" %>
#block(breakable: false, above: 1.5em, below: 1.5em)[
  #align(center, image(<< string(block.file) >>))
  #text(size: 9pt)[#strong[Figure << block.number >>.] << text(block.caption) >>]
]
<% endif %>
<% endfor %>
