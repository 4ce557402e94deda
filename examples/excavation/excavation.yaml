# Half of a pit, 20 m wide and 10 m deep, is pumped dry in 20 days. SI units, plane strain.
# Pressures and displacements are changes from the state before. The mesh has ten triangles.
mesh: { file: excavation.msh }
select:
  boundaries:
    floor: x <= 10 and y == -10
    wall: x == 10 and y >= -10
    sides: x == 0 or x == 30
    base: y == -20
    far: x == 30
materials:
  clay: { young: 2e7, poisson: 0.3, alpha: 1, biotModulus: 5e9, permeability: 2e-15, viscosity: 1e-3 }
boundaries:
  - { on: sides, normalDisplacement: 0 }
  - { on: base, displacement: [0, 0] }
  - { on: far, pressure: 0 }
  # The wall is watertight and propped, so the water comes in around its foot.
  - { on: wall, normalDisplacement: 0 }
  - { on: floor, pressure: "-1e5 * min(t / 1728000, 1)" }
time: { end: 8640000, steps: 10 }
adapt: { tolerance: 0.1 }
probes:
  corner: [11, -11]
  street: [15, 0]
