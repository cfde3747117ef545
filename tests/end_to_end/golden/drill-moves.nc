(Part drill-moves.dxf)
(Made by camround 0.3.0, post grbl, mm)
(Tool 1, end mill, diameter 6)
(Depth 5 below the stock top at Z0)
(Extents of the tool centre)
(X from 10 to 30)
(Y from 10 to 10)
(Z from -5 to 5)
G21
G17 G90 G94
G54
G0 Z5
S10000 M3
G4 P3
(Drilling)
G0 X10 Y10
G0 Z1
G1 Z-1.5 F200
G0 Z1
G0 Z-1.25
G1 Z-4
G0 Z1
G0 Z-3.75
G1 Z-5
G0 Z5
G0 X30 Y10
G0 Z1
G1 Z-1.5
G0 Z1
G0 Z-1.25
G1 Z-4
G0 Z1
G0 Z-3.75
G1 Z-5
G0 Z5
M5
M30
