only: [globalstar, planned]
latitude: 50
latitudes: [0]
seed: 3
instants: 120
ring_users: 48
scenarios:
  shadowed: { fading: [{ lognormal_db: 4 }, { nakagami: 2 }], interferer_fading: rayleigh, only: [globalstar] }
  raised: { min_elevation_deg: 20, only: [planned] }
  reuse: { only: [] }
  highest: { only: [] }
  urban: { only: [] }
  no-fading: { only: [] }
  dish: { only: [] }
constellations:
  planned:
    label: Planned
    walker: [{ altitude_km: 1000, inclination_deg: 86, planes: 6, satellites_per_plane: 11, phasing: 2, pattern: star }]
    mask_deg: 10
    link: { eirp_dbw: 35, g_over_t_db_k: -20, side_lobe_db: -15, frequency_ghz: 2, bandwidth_mhz: 20 }
