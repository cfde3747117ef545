; Part post-marlin.dxf
; Made by camround 0.3.0, post marlin, mm
; File 1 of 2. Run it first
; Tool 1, diameter 6, radius 3, turn radius 1
; Depth 1 below the stock top at Z0
; Climb milling
; Extents of the tool centre
; X from 4 to 16
; Y from 4 to 16
; Z from -1 to 5
G21
G90
G17
G0 Z5 F480
M3 S10000
M106 S255
G4 S3
M8
; Wall pass
G0 X8.5 Y5.5 F2100
G0 Z1 F480
G1 Z0 F200
G3 X10 Y4 Z-0.1235 I1.5 J0 F600
G3 X16 Y10 Z-0.6174 I0 J6
G3 X12.0805 Y15.6277 Z-1 I-6 J0
G3 X4 Y10 I-2.0805 J-5.6277
G3 X16 Y10 I6 J0
G3 X12.0805 Y15.6277 I-6 J0
G3 X10.1534 Y14.7409 I-0.5201 J-1.4069
G0 Z5 F480
M5
M107
M9
