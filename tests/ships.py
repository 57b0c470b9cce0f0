"""Whole ships that are just ready, and short ways to do more work on them. Times are "DAY HH:MM" in March 2025."""

from fieldlog.logbook import AppLogbook

PAPER = ("paper.txt", b"An invented document.")
STEEL = {"material": "steel", "gt": 36000, "international": True, "contract_date": "2025-01-15"}
BLAST = {"method": "blast", "grade": "Sa 2.5", "profile": [50]}
CHECKS = {"edge_radius": 2, "weld_grade": "P2", "dust_size": 3, "dust_quantity": 1, "oil": False}


def on(day, time="09:00"):
    return f"2025-03-{day:02} {time}"


def start(path, particulars):
    return AppLogbook.create(path, by="A", hull="1", timezone="Asia/Tokyo", **particulars)


def first(book, kind, **fields):
    return next(each for each in book.entries(kind) if fields.items() <= each.fields.items())


def change(book, kind, where=None, **fields):
    return book.correct(first(book, kind, **where or {}).id, reason="to see", **fields)


def owed(book):
    return "\n".join(each.message for each in book.status().blockers)


def concede(book, **ncr):
    raised = book.add("ncr", description="Looked into.", **ncr)
    book.add("action", ncr=raised.id, description="Accepted.", closes=True)


class Zone:
    def __init__(self, book, space="FPT", block=None, area=200):
        self.book, self.where, self.area = book, {"space": space, "block": block}, area

    def add(self, kind, day, time="09:00", **fields):
        return self.book.add(kind, at=on(day, time), **self.where | fields)

    def weather(self, day, time="08:00", rh=50):
        return self.add("climate", day, time, air_temp=20, rh=rh, steel_temp=20)

    def prepare(self, day, nacl=10, **fields):
        self.weather(day)
        self.add("surface", day, **{"stage": "secondary", "target": "plate", **BLAST, **CHECKS} | fields)
        return self.add("salt", day, "10:00", stage="secondary", nacl=nacl)

    def bare(self, day, area, target="damage", **fields):
        how = {"stage": "erection", "method": "power-tool", "grade": "St 3", "feathered": True, "damage_area": 1}
        entry = self.add("surface", day, "06:00", target=target, area=area, **how | fields)
        self.add("salt", day, "07:00", stage="erection", nacl=10)
        return entry

    def coat(self, day, number, hour=10, **fields):
        how = {"type": "full", "number": number, "tool": "spray", "area": self.area, "wet_film": [220]}
        how |= {"batch": "B", "ventilation": True, "until": on(day, f"{hour}:30")}
        return self.add("coat", day, f"{hour}:00", **how | fields)

    def touch_up(self, day, area):
        self.weather(day)
        return self.coat(day, None, type="touch-up", tool="brush", area=area)

    def paint(self, day):
        """Two days."""
        for number in (1, 2):
            self.weather(day + number - 1)
            self.coat(day + number - 1, number, 9, type="stripe", tool="brush", area=2)
            self.coat(day + number - 1, number)
        self.add("dft", day + 1, "07:00", coat=1, readings=[170])
        self.weather(day + 2, "07:00")

    def gauge(self, day, readings, **fields):
        return self.add("dft", day, "12:00", readings=readings, instrument="Gauge", **fields)

    def measure(self, day, microns=340):
        members = ("flat", "boundary", "stiffener", "primary", "opening", "complex")
        return [self.gauge(day, [microns] * 9, member=each, extent=1) for each in members]

    def inspect(self, day):
        signed = {"attachments": [PAPER], "signed_sheet": True}
        return self.add("inspection", day, "15:00", result="accepted", verified_by="Yard", **signed)

    def finish(self, day):
        """From blasting to the inspection, in four days."""
        self.prepare(day, target="weld")
        self.paint(day + 1)
        self.measure(day + 3)
        self.inspect(day + 3)

    def repair(self, day, area=1, readings=(340,) * 3, **how):
        self.weather(day, "05:00")
        self.bare(day, area, **how)
        self.touch_up(day, area)
        self.touch_up(day + 1, area)
        self.gauge(day + 2, readings)
        self.inspect(day + 2)


def equip_a_yard(book, **space):
    """All that the ship owes but for the work in its tank."""
    book.add("person", name="A", qualification="frosio-3", years=5, expires="2099-12-31")
    book.add("instrument", name="Gauge", calibrated_until="2099-12-31")
    limits = {"max_dft": 1800, "recoat_min_h": 10, "recoat_max_h": 168, "primer_dft_min": 10, "primer_dft_max": 25}
    book.add("system", name="E", epoxy=True, ndft=320, light_top_coat=True, primers="Zinc", **limits)
    book.add("space", **{"name": "FPT", "use": "ballast", "system": "E", "area": 200} | space)
    papers = "inspection-agreement coating-specification inspection-repair-procedure maintenance-procedure"
    for category in (*papers.split(), "type-approval", "technical-data-sheet", "inspector-certificate"):
        book.add("document", category=category, title=category, file=PAPER)
    book.add("climate", at=on(1, "08:00"), air_temp=20, rh=50, steel_temp=20)
    primer = {"primer": "Zinc", "primer_line": "automatic", "primer_dft": [15], "primer_cured": True}
    book.add("surface", at=on(1), stage="primary", **primer, **BLAST)
    book.add("salt", at=on(1), stage="primary", nacl=10)
    for point in ("data-sheet-check", "container-check", "inspector-check", "monitoring", "report-check"):
        book.add("attendance", at=on(31 if point == "report-check" else 3), point=point, result="accepted")


def coat_a_tank(book):
    """Blasted on the 2nd, painted on the 3rd and 4th, measured and inspected on the 5th."""
    equip_a_yard(book)
    Zone(book).finish(2)
