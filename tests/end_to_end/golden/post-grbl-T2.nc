(Part post-grbl.dxf)
(Made by camround 0.3.0, post grbl, mm)
(File 2 of 2. It relies on the earlier files having run)
(Tool 2, diameter 3, radius 1.5, turn radius 0.5)
(Depth 1 below the stock top at Z0)
(Climb milling)
(Extents of the tool centre)
(X from 29 to 31)
(Y from 9 to 11)
(Z from -1 to 5)
G21
G17 G90 G94
G54
G0 Z5
S10000 M3
G4 P3
M8
(Rest machining)
G0 X29.25 Y9.75
G0 Z1
G1 Z0 F200
G3 X30 Y9 Z-0.0617 I0.75 J0 F600
G3 X31 Y10 Z-0.1441 I0 J1
G3 X29 Y10 Z-0.3087 I-1 J0
G3 X31 Y10 Z-0.4734 I1 J0
G3 X29 Y10 Z-0.638 I-1 J0
G3 X31 Y10 Z-0.8026 I1 J0
G3 X29 Y10 Z-0.9673 I-1 J0
G3 X29.1886 Y9.4155 Z-1 I1 J0
G3 X31 Y10 I0.8114 J0.5845
G3 X29 Y10 I-1 J0
G3 X29.1886 Y9.4155 I1 J0
G3 X30.2355 Y9.2453 I0.6085 J0.4384
G0 Z5
M5
M9
M30
