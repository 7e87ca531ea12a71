# Snakemake loads this for every run of the workflow.
keep-going: true        # one bad city does not cost the others their results
rerun-incomplete: true  # after a kill, redo the jobs that were under way
nolock: true            # the Snakefile holds a lock of its own, which a killed run cannot leave behind
