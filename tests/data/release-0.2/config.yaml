only: [globalstar, planned]
latitude: 50
latitudes: [0]
scenario_latitudes: [0]
seed: 3
instants: 120
ring_users: 48
checksums: verify
max_history_dates: 1
scenarios:
  handheld: { fading: { nakagami: 2 }, beam_reuse: 3, activity: 0.5, only: [globalstar] }
  urban: { only: [] }
  no-fading: { only: [] }
  dish: { only: [] }
  raised: { min_altitude_km: 900, association: highest, main_lobe_share: 0.1, only: [planned] }
constellations:
  planned:
    label: Planned
    walker: [{ altitude_km: 1000, inclination_deg: 60, planes: 6, satellites_per_plane: 20 }]
    mask_deg: 10
    link: { eirp_dbw: 35, g_over_t_db_k: -20, side_lobe_db: -15, frequency_ghz: 2, bandwidth_mhz: 20 }
