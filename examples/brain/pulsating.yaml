# One heartbeat in a brain of four fluid
# networks. SI units; 1 mmHg is 133.322 Pa.
mesh: { file: brain.msh }
networks: [interstitial, arterial, venous, capillary]
exchange:
  - { between: [interstitial, venous], coefficient: 1e-6 }
  - { between: [interstitial, capillary], coefficient: 1e-6 }
  - { between: [arterial, capillary], coefficient: 1e-6 }
  - { between: [venous, capillary], coefficient: 1e-6 }
materials:
  default:
    young: 1500
    poisson: 0.4999
    alpha: { interstitial: 0.49, arterial: 0.25, venous: 0.01, capillary: 0.25 }
    storage: { interstitial: 3.9e-4, arterial: 2.9e-4, venous: 1.5e-5, capillary: 2.9e-4 }
    # Over the viscosity, in m²/(Pa·s).
    permeability: { interstitial: 1.57e-11, arterial: 3.75e-8, venous: 3.75e-8, capillary: 3.75e-8 }
    viscosity: 1
# In a beat, the interstitial pressure
# crosses far less than a cell.
mass: lumped
boundaries:
  - on: skull
    displacement: [0, 0, 0]
    pressure:
      interstitial: 133.322 * (5 + 2 * sin(2 * pi * t))
      arterial: 133.322 * (70 + 10 * sin(2 * pi * t))
      venous: 133.322 * 6
  - on: ventricles
    # Σ α p of the four pressures there.
    normalLoad: 133.322 * (29.51 + 3.48588 * sin(2 * pi * t))
    pressure:
      interstitial: 133.322 * (5 + 2.012 * sin(2 * pi * t))
      venous: 133.322 * 6
initial:
  pressure:
    interstitial: 133.322 * 5
    arterial: 133.322 * 70
    venous: 133.322 * 6
    capillary: 133.322 * 38
time: { end: 1, steps: 20 }
probes:
  cortex: [0.12312, 0.09061, 0.10353]
  deep: [0.11592, 0.10947, 0.10241]
  far: [0.04991, 0.09146, 0.10478]
