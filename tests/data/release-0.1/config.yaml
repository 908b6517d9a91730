only: [oneweb, planned]
latitude: 50
latitudes: [0]
shadowing: { m: 19.4, b: 0.158, omega: 1.29 }
sidelobe_ends: 1
tolerance_pp: 2
seed: 3
instants: 240
ring_users: 64
fading_draws: 2
max_age_days: 20
constellations:
  oneweb:
    orbits: [{ altitude_km: [1100, 1300] }]
    link: { power_dbm: 38, noise_temperature_k: 150 }
  planned:
    label: Planned
    walker: [{ altitude_km: 1000, inclination_deg: 60, planes: 6, satellites_per_plane: 20 }]
    planes: 6
    mask_deg: 10
    link: { power_dbm: 35, main_lobe_dbi: 30, side_lobe_dbi: 15, frequency_ghz: 2, bandwidth_mhz: 20 }
