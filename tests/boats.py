"""A boat that is just ready: one part of 10 m² and three plies. Times are in March 2025."""

from ships import PAPER, on

FRP = {"material": "frp", "length": 18, "sandwich_bulkheads": False, "frp_fuel_tanks": False}
PLIES = "M450 R580 M450"  # on 10 m², 9 kg of mat and 5.8 kg of cloth, which take 21 + 5.8 kg of resin
HULL = "bottom-shell, side-shell, upper-deck"
DOCUMENTS = (
    "material-list general-arrangement midship-section end-construction stern-frame-rudder construction-profile "
    "deck-plans bottom-construction bulkhead-plans end-bulkheads machinery-seatings steering-gear "
    "laminating-procedure machinery-plans specification material-test-report moulding-procedure "
    "strength-calculation asbestos-free shop-approval"
)
CONFIRMATIONS = (
    "shop-enclosed shop-ventilation shop-temperature shop-humidity shop-shading shop-dust store-arrangement "
    "store-resin store-glass certificates testing-machine supervision demoulding sealed-edges de-airing last-ply "
    "fasteners earthing"
)
JOINT = {"method": "glass", "joint": "T", "member": "deck", "face": "bare", "face_ply": "mat", "degreased": True}
JOINT |= {"thickness": 5, "overlap_mm": 150}


def report(**results):
    """A laminate test with all that its report must state."""
    means = {"tensile": 120, "tensile_modulus": 8000, "flexural": 180, "flexural_modulus": 8000, "glass_content": 35}
    stated = dict.fromkeys(("witness", "room", "machine", "moulding", "sampling", "specimens", "taken_from"), "stated")
    stated["additives"] = "stated"
    stated |= {name: [value] * 5 for name, value in (means | results).items()}
    return stated | {
        "thickness": [3] * 5,
        "barcol": [45] * 10,
        "room_temp": 20,
        "room_rh": 65,
        "moulded_on": on(1)[:10],
    }


def stock(book):
    book.add("lot", code="R", material="resin", certificate="TA", hardener_min=1, hardener_max=2, wax_free=True)
    book.add("lot", code="M", material="mat", certificate="TA")
    book.add("lot", code="W", material="roving-cloth", certificate="TA")


def lay(book, day, code, kg=27, **fields):
    """From nine to ten, with a reading before and after."""
    book.add("shop", at=on(day, "08:00"), place="Bay", air_temp=20, rh=70)
    book.add("mix", at=on(day), code=code, resin="R", resin_kg=kg, hardener_g=kg * 15)
    laid = {"part": "Hull", "place": "Bay", "plies": PLIES, "area": 10, "mixes": code, "lots": "M, W"}
    entry = book.add("layup", at=on(day), until=on(day, "10:00"), **laid | fields)
    book.add("shop", at=on(day, "15:00"), place="Bay", air_temp=20, rh=70)
    return entry


def mould_a_boat(book):
    for category in DOCUMENTS.split():
        book.add("document", category=category, title=category, file=PAPER)
    for item in CONFIRMATIONS.split():
        book.add("confirmation", item=item, result="met")
    book.add("person", name="A", role="Supervisor", years=10)
    stock(book)
    book.add("schedule", part="Hull", members=HULL, plies=PLIES, area=10, drawing="L-1")
    lay(book, 3, "B1")
    for stage, day in (("material", 2), ("strength", 5)):
        tested = {"part": "Hull", "stands_for": HULL, "plies": PLIES, "lots": "R, M, W"}
        book.add("laminate-test", at=on(day), stage=stage, **tested, **report())
    book.add("shop", at=on(6, "08:00"), place="Bay", air_temp=20, rh=70)
    book.add("mix", at=on(6), code="J1", resin="R", resin_kg=2, hardener_g=30)
    book.add("bond", at=on(6), until=on(6, "09:20"), part="Hull", place="Bay", mixes="J1", lots="M", **JOINT)
    visits = {"material-test": 2, "moulding": 3, "strength-test": 5, "joining": 6, "outside-parts": 7}
    for point, day in (visits | {"tightness-test": 8, "sea-trial": 9}).items():
        book.add("attendance", at=on(day, "09:15"), point=point, result="accepted", surveyor="S")
