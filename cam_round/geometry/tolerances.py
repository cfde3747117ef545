"""Every tolerance of the exact geometry, named for its job. Lengths are millimetres.

The tie values are deliberately not round: drawings are full of round numbers, and none of them
should land on a threshold.
"""

# A joint that turns by no more than this many radians is tangent. It stands well above the
# 1e-8 to which two nearly opposite points fix the direction of the arc between them.
KINK = 3.1e-7

# A left turn of more than this many radians may be the tip of a spike whose sides cross by a
# hair, as rounded numbers, splines and arc fitting leave one. A fit turns each side by under 16°.
DOUBLING_BACK = 2.47

# Points this close are one point: ten times the spacing of doubles at 1e6 mm.
SAME_POINT = 1.3e-9

# The tool fits a slot that is up to twice this much narrower than itself. That covers a
# drawing saved with six decimals.
TOOL_FITS = 3**0.5 * 1e-6

# A turn fits where a radius smaller by this much would. That covers what rotating a drawing
# and moving it by 1e6 mm does to its numbers.
TURN_FITS = 8.3e-9

# A finished path keeps no segment shorter than this; its ends are joined instead.
SHORTEST_SEGMENT = 1.1e-7

# How --tolerance is shared out. A stretch of wall is either converted from a spline or fitted
# to short lines, never both, so each of the two may use the whole drawing share.
DRAWING_SHARE = 0.75
PRINTING_SHARE = 0.2
