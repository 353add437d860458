"""The keys of crews, materials and trucks."""

from recovery_cli.reading.schema.by_name import OF_MATERIAL
from recovery_cli.reading.schema.kinds import LARGEST_SUM, Amount, Name
from recovery_cli.reading.schema.moments import ANY_TIME, Departures, When
from recovery_cli.reading.schema.sections import Key, ListOf, Section
from recovery_cli.reading.values.quantities import HEADS, SPACE

STAFFING = Section(
    when=Key(When(), "Such as Mon-Fri 14:00-22:00, or 2027-01-12.", required=True),
    people=Key(Amount(HEADS), "How many are at work then.", required=True),
)

CREW = Section(
    name=Key(Name(), "The crew, as steps and lines name it.", required=True),
    people=Key(Amount(HEADS), "How many are usually at work.", required=True),
    **{"except": Key(ListOf(STAFFING), "Hours with another number. The last that applies counts.")},
)

DELIVERY = Section(
    name=Key(Name(), "Such as the number of the purchase order, by which a disruption can name it."),
    at=Key(ANY_TIME, "When it comes: a date and time, or time since the stop.", required=True),
    quantity=Key(OF_MATERIAL, "How much comes.", required=True),
)

MATERIAL = Section(
    name=Key(Name(), "The material, as steps name it under uses.", required=True),
    stock=Key(OF_MATERIAL, "What is in store at the stop. Default: 0."),
    deliveries=Key(ListOf(DELIVERY), "What is still to come."),
)

TRUCK = Section(
    name=Key(Name(), "The truck, as orders name it.", required=True),
    leaves=Key(Departures(), "Weekly or dated: [Tue 14:00, 2027-03-06 09:00].", required=True),
    capacity=Key(
        Amount(SPACE, positive=True, most=LARGEST_SUM),
        "Its room, in unit_space; a product with none takes 1 a unit. Default: no limit.",
    ),
)
