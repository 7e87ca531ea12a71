# Every key with its default. Your own file overrides these key by key; docs/config.md explains them.

results: results              # each data set gets a folder of its own in here
seed: 1                       # all randomness follows from this

datasets:                     # your list replaces this one; `venuemix init FILE` writes an entry
  - name: demo
    label: Demo city
    generate: {households: 20000, seed: 1}

contacts:
  slot_minutes: 60            # households at one place in one slot are in contact
  presence: instant           # instant: there when the slot begins; overlap: there at any time in it

disease:
  infectious_days: 4          # mean length of the infectious stage
  latent_days: 0              # mean time from infection to being infectious
  initial_households: 1       # infectious on day 0
  calibrate:
    target: r0                # or final_size, doubling_days, transmissibility
    value: 2

models: auto                  # or a list of bipartite, contact, simulation, static_network, generations, sis

maps:                         # each axis: auto, a list of values, or {from, to, points}
  transmissibility: auto
  recovery_rate: auto
  alpha: auto
  delay_days: auto

scenarios: auto               # or a list of named policies: docs/policies.md

uncertainty:                  # each range: [low, high], none, or auto (20% either side)
  target: auto
  infectious_days: auto
  latent_days: auto
  samples: 24                 # parameter sets drawn from the ranges

simulation:
  runs: auto                  # major outbreaks played out for each scenario; auto: fewer in larger cities
  attempts: 2000              # introductions tried, to find the chance of a major outbreak
  major_outbreak_share: 0.01  # an outbreak is major once it has infected this share of households

impact:
  household_size: auto        # people in a household whose size the records do not give; auto: the others' mean
  home_attack_rate: 0.75      # share of an infected household's members who are infected
  admission_ratio: null       # hospital admissions for each person infected

networks:                     # for static_network, generations and sis
  sample_households: 20000    # a larger city's partners are counted on a sample of this size
  finite_size: true           # the three corrections of `generations`
  by_degree: true
  non_transmitting_links: false

report:
  title: Epidemic planning report
  agency: null
  disease: null               # its name
  start_date: null            # the date of day 0, such as 2027-01-15
  min_cell_households: 10     # areas with fewer households are suppressed
  fonts: null                 # a folder of extra fonts

compute:                      # these never change a result
  memory_mb: 1500             # budget of each job that builds contacts
  parts: auto                 # jobs that contact building is split into
  simulation_batches: auto

limits:                       # input beyond these is refused
  stay_days: 100
  span_days: 3660
  line_bytes: 1000000
  xml_depth: 100
  unpacked_gb: 1000
  unpacked_ratio: 200         # unpacked over packed size, once past 100 MB
  map_cells: 1000000
