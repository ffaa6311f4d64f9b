"""Recognise by their headers the tables that are no list of points."""

from app.formats.readers.messages import refusal, some, warning
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.frame import Frame
from app.formats.readers.tables.headers import BOOKKEEPING, COORDINATES, HEIGHTS, Column, rank
from app.formats.readers.tables.layout import Form, Layout
from app.formats.readers.tables.vocabulary import Role, Terms, subject_of
from solver import Note

_CENTRE_LINE = Terms("cl centre center centreline centerline axis")


def other_than_points(frame: Frame, half: bool) -> Layout | None:
    """In what the caller calls half a profile, a width is x."""
    if layout := _arcs(frame) or _sides(frame):
        return layout
    _refuse_roof_and_floor(frame)
    if len(_varying(frame, *COORDINATES)) >= 2:
        return None
    return _polar(frame) or (None if half else _widths(frame))


def _having(frame: Frame, *roles: Role) -> list[Column]:
    return [column for column in frame.numeric if column.role in roles]


def _varying(frame: Frame, *roles: Role) -> list[Column]:
    return list(filter(frame.varies, _having(frame, *roles)))


def _arcs(frame: Frame) -> Layout | None:
    centre, radii = sorted(_having(frame, *COORDINATES), key=rank), _having(frame, Role.RADIUS)
    # A survey's best-fit circles have their centres on the grid, where the northing adds nothing.
    on_the_grid = [c for c in centre if c.role in (Role.EAST, Role.NORTH, Role.UP) and c.says(_CENTRE_LINE)]
    if [column.role for column in on_the_grid] == [Role.EAST, Role.NORTH, Role.UP] and radii:
        return Layout(Form.CIRCLE, [*on_the_grid[::2], radii[0]])
    diameters = [column for column in _having(frame, Role.UNKNOWN) if column.says(vocabulary.DIAMETER)]
    if len(centre) != 2 or not (radii or diameters):
        return None
    others = [column for column in frame.numeric if column not in centre]
    starts, ends = ([c for c in others if c.says(terms)] for terms in (vocabulary.START, vocabulary.END))
    if radii and starts and ends:
        return Layout(Form.ARCS, [*centre, radii[0], starts[0], ends[0]])
    is_one_row = len(frame.numeric[centre[0]]) == 1
    if is_one_row or all(vocabulary.CENTRE.among(subject_of(column.words)) for column in centre):
        return Layout(Form.CIRCLE, [*centre, (radii or diameters)[0]])
    return None


def _sides(frame: Frame) -> Layout | None:
    """Each row has a point of the left wall and one of the right, with a height each or one for both."""
    columns = [c for c in frame.numeric if c.role not in (*BOOKKEEPING, Role.INPUT)]
    shared = [c for c in columns if c.says(vocabulary.LEFT) == c.says(vocabulary.RIGHT)]
    heights = [c for c in shared if c.role in HEIGHTS]
    chosen = []
    for side in (vocabulary.LEFT, vocabulary.RIGHT):
        wall = sorted([c for c in columns if c.says(side) and c not in shared] + heights, key=rank)
        if len(wall) != 2 or wall[0].role in HEIGHTS or wall[1].role not in HEIGHTS:
            return None
        chosen += wall
    return None if any(c.role is Role.X for c in shared) else Layout(Form.SIDES, chosen)


def _refuse_roof_and_floor(frame: Frame) -> None:
    """Either alone would make half the section."""
    roofs = [column for column in _varying(frame, *HEIGHTS) if column.says(vocabulary.ROOF)]
    floors = [column for column in _having(frame, *HEIGHTS) if column.says(vocabulary.FLOOR)]
    if len(roofs) == len(_varying(frame, *HEIGHTS)) == 1 and floors and floors[0] is not roofs[0]:
        raise refusal(
            "ambiguous_columns",
            f"Each row has a level of the roof and one of the floor ({some([roofs[0], floors[0]])}). "
            "List the roof's points and then the floor's in one pair of columns, round the outline.",
        )


def _polar(frame: Frame) -> Layout | None:
    angles = _varying(frame, Role.ANGLE)
    # Beside a height, a distance is x.
    reaches = _having(frame, Role.RADIUS) or (
        [] if _varying(frame, *HEIGHTS) else _having(frame, Role.DISTANCE)
    )
    # Whatever the only other column is called, an angle is no x.
    if len(frame.numeric) == 2 and not _having(frame, *HEIGHTS):
        reaches = [column for column in frame.numeric if column.role is not Role.ANGLE]
    if not (angles and reaches):
        return None
    if len(angles) > 1 or len(reaches) > 1:
        raise refusal(
            "ambiguous_columns",
            f"A polar profile has one angle and one distance, and here are {some([*angles, *reaches])}. "
            "Keep those two, or reduce the observations to easting, northing and elevation.",
        )
    doubts: tuple[Note, ...] = ()
    if reaches[0].role not in (Role.RADIUS, Role.DISTANCE, Role.UNTITLED):
        message = (
            f"The header of {reaches[0]} is not understood, but it was read as the distance from the centre. "
            'If that is right, head it "distance".'
        )
        doubts = (warning("header_not_understood", message),)
    return Layout(Form.POLAR, [*angles, *reaches], doubts)


def _widths(frame: Frame) -> Layout | None:
    # A constant width is a rectangle's if it stands alone beside the heights, and else just a remark.
    widths = (_having if len(frame.numeric) == 2 else _varying)(frame, Role.WIDTH)
    heights = _varying(frame, *HEIGHTS)
    return Layout(Form.WIDTHS, [*widths, *heights]) if len(widths) == len(heights) == 1 else None
