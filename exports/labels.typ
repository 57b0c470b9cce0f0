// An A4 sheet of 3 × 8 labels, 70 × 37 mm, as reports/labels.py draws them.
#let data = json(sys.inputs.data)
#set document(title: data.title, author: "fieldlog", date: datetime.today())
#set page(paper: "a4", margin: (x: 0mm, y: 0.4mm))

#grid(columns: (70mm,) * 3, rows: 37mm, ..data.files.map(each => image(each, width: 100%)))
