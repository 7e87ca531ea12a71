# The smallpox scenario of Volz (2008), on the demo city: snakemake --cores 8 --configfile data/smallpox.yaml
# Add `datasets` to run it on your own records. The paper's Portland figures need the full NDSSL files.
results: results/smallpox

disease:
  infectious_days: 4      # the prodromal and early rash periods
  latent_days: 0          # the paper leaves the 12 days out; they change timing, and not the unchecked final size
  initial_households: 1
  # The paper's share of households: 40% of people, as in pandemic influenza, over an attack rate of 75% in the
  # home. It calls this a likely overestimate. The report counts more than 40% of people, as large households
  # have more contacts and are hit more often.
  calibrate: {target: final_size, value: 0.53}

impact: {home_attack_rate: 0.75}
report: {disease: Smallpox}
