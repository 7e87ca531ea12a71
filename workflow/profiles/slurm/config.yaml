# venuemix run city.yaml --profile slurm, or snakemake --profile workflow/profiles/slurm
# The rules state their own memory and run time. Add your site's keys with
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 50
retries: 2        # each retry asks for twice the memory
latency-wait: 60  # for shared file systems
