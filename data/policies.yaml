# Named scenarios and stated ranges, on the demo city: venuemix run data/policies.yaml
results: results/policies

disease:
  infectious_days: 3
  latent_days: 2
  initial_households: 5
  calibrate: {target: doubling_days, value: 5}
uncertainty: {target: [4, 7], infectious_days: [2, 4], latent_days: [1, 3]}
impact: {admission_ratio: 0.02}
report: {title: Winter plan, disease: An example disease, start_date: 2027-01-11}

scenarios:
  - {name: Schools for six weeks, close_purposes: [school], start_day: 14, duration_days: 42}
  - {name: Cap of 100, cap: 100, start_prevalence: 0.005}
  - {name: Large venues until it fades, close_above: 150, start_prevalence: 0.005, end_prevalence: 0.001}
  - {name: Three named venues, close_venues: [school-1, school-2, work-3]}
  - name: Mixed
    close_purposes: {leisure: 0.5}
    cut_visits: 0.1
    vaccinate: {share: 0.1, order: most_connected, efficacy: 0.8}
    start_day: 21
