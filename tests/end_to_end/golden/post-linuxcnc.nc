%
(Part post-linuxcnc.dxf)
(Made by camround 0.3.0, post linuxcnc, mm)
(Tool 1, diameter 6, radius 3, turn radius 1)
(Tool 2, diameter 3, radius 1.5, turn radius 0.5)
(Depth 1 below the stock top at Z0)
(Climb milling)
(Extents of the tool centre)
(X from 4 to 31)
(Y from 4 to 16)
(Z from -1 to 5)
G21
G17 G40 G80 G90 G94
G91.1
G54
G64 P0.0019 Q0
(Tool 1, diameter 6, radius 3, turn radius 1)
G53 G0 Z0.
T1 M6
G17 G90 G94
S10000 M3
G4 P3
M8
(Wall pass)
G0 X8.5 Y5.5
G0 G43 H1 Z5
G0 Z1
G1 Z0 F200
G3 X10 Y4 Z-0.1235 I1.5 J0 F600
G3 X16 Y10 Z-0.6174 I0 J6
G3 X12.0805 Y15.6277 Z-1 I-6 J0
G3 X4 Y10 I-2.0805 J-5.6277
G3 X16 Y10 I6 J0
G3 X12.0805 Y15.6277 I-6 J0
G3 X10.1534 Y14.7409 I-0.5201 J-1.4069
G0 Z5
M5
M9
(Tool 2, diameter 3, radius 1.5, turn radius 0.5)
G53 G0 Z0.
T2 M6
G17 G90 G94
S10000 M3
G4 P3
M8
(Rest machining)
G0 X29.25 Y9.75
G0 G43 H2 Z5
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
G53 G0 Z0.
M2
%
