"""The tolerances of geometry, toolpaths and simulation, each named for its job, with its unit.

The tie values are deliberately not round: drawings are full of round numbers, and none of them
should land on a threshold.
"""

# A tie is an exact fit, such as a slot as wide as the tool, which round-off could tip either way.
# TOOL_FITS covers a drawing saved with six decimals; TURN_FITS, one turned and moved 1 km.
TOOL_FITS = 3**0.5 * 1e-6  # mm: the tool fits a slot up to twice this much narrower than itself
TURN_FITS = 8.3e-9  # mm: a turn fits where a radius smaller by this much would
TOUCHING = 1.3e-5  # mm, wider than any tie: a circle this near a boundary or stock only touches it
MITER_TIE = 7.9e-6  # mm, wider than any tie: a miter's lengths this close are equal
TIGHT_MARGIN = 3.7e-5  # mm: a rounded region grown by this parts from the offset's boundary

# Directions. KINK stands well above the 1e-8 to which two nearly opposite points fix an arc's.
KINK = 3.1e-7  # radians: a joint that turns no more is tangent
SAME_DIRECTION = 1e-9  # radians: directions this close cannot be told apart
SHALLOW_CORNER = 1e-3  # radians: lines that meet at less fix no corner well
U_TURN = 1e-3  # radians short of a half turn, at the end of a slot of no width
# Rounded numbers, splines and arc fitting (by under 16° a side) make a spike's sides just cross.
DOUBLING_BACK = 2.47  # radians: a sharper left turn may be the tip of such a spike

# Points, lengths and areas.
ROUND_OFF = 1e-11  # mm: two computations of one point differ by less, unless ill-conditioned
SAME_POINT = 1.3e-9  # mm: ten times the spacing of doubles at 1e6 mm
SHORTEST_SEGMENT = 1.1e-7  # mm: a finished path keeps none shorter; its ends are joined instead
LEAST_OVERLAP = 1e-12  # mm: curves that overlap by less only touch
SAME_CROSSING = 1e-5  # mm: all but tangent curves cross within this of where they are found to
EQUALLY_FAR = 1.3e-7  # mm: like vertices of a symmetric shape, after turning and moving it
ON_VERTEX = 1e-5  # mm: a tool that touches a wall this near a vertex rolls round it
SAME_CORNER = 1e-4  # mm: a corner worked out from the offset is this near the drawn one
PROBE_ERROR = 1e-3  # mm, of the chords that tell nesting: probes lie well inside their loops
NO_AREA = 1e-6  # mm²: a slit of either sign counts as an outer loop
NO_STOCK = 1e-8  # mm²: what clearing rings may miss, far inside the overlap between passes

# The cuts of the rounding. Dropping short segments joins joints, whose allowances then add up.
WORST_KINK = 10 * KINK  # radians, in a rounded region
WORST_DRIFT = 10 * SHORTEST_SEGMENT  # mm by which a segment of one may miss its own end
WORST_MISS = 1e-4  # turn radii by which the paper's disk may miss, as a KINK counts as tangent
UNORDERED = 1e-6  # mm: crossings this close along a cut arc may come out in the wrong order
SHALLOW_ARRIVAL = 1e-4  # mm before its end that a grazing edge may meet the cut's shrunken circle
GRAZING = 1e-4  # radians: an edge that leaves a circle at less may curve back within SAME_POINT
EDGE_STUB = 1e-6  # mm: with so little of an edge left, the next may pass either side of a cut's end
NO_CHORD = 1e-13  # mm: what rounding leaves between two equal points

# The outline of leftover stock.
ON_WALL = 3 * TOOL_FITS  # mm: a tie leaves the tool's edge this near the wall, at worst
TOOL_GROWTH = 7 * TOOL_FITS  # mm: grown by this, the tool crosses a wall that it would touch
SHORTEST_TRACE = 20 * TOOL_FITS  # mm: a shorter one is a point, the tool rolling round a corner

# Shares of --tolerance. A stretch of wall is either converted from a spline or fitted to short
# lines, never both, so each of the two may use the whole drawing share.
DRAWING_SHARE = 0.75
PRINTING_SHARE = 0.2
OVERLAP_SHARE = 0.5  # clearing passes overlap by this, so printing leaves no fin
CHORD_SHARE = 0.02  # the polygons that place links and cleanup lines are this fine
THINNEST_REST_SHARE = 0.12  # thinner stock gets no rest pass, so two tools on one wall are no tie
NEAR_FIT_SHARE = 0.513  # on each side: a width that is short by the tolerance still fits
THINNEST_SHARE = 0.25  # of leftover, on average: a corner's crescent is three times as deep
LEFTOVER_SHARE = 0.2  # the polygons of leftover are this fine

# Bounded clearing.
BOUNDARY_ALLOWANCE = 2.3e-6  # mm: a path that passes a wall by less runs along it
BOUNDARY_OVERLAP = 3.1e-4  # mm: walls overlap by this at joints, so no grazing path slips through

# The model of the stock.
STOCK_FILM = 0.003  # mm: a tool that overlaps stock sideways by less does not touch it
STOCK_CHORD_ERROR = 5e-4  # mm, of its polygons
TAB_EDGE = 1e-6  # mm: a tool this near a tab's edge is over it
