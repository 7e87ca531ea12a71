# In: summary.json and the tables. Out: figures, reports, and the page that sets cities side by side.


def findings(name):
    layout = RUN.layout(name)
    return [layout.summary, *map(layout.work, ("degrees", "epidemics", "summary"))]


def shared_params(stage):
    return {"folder": str(RUN.results), "settings": lambda wildcards: RUN.settings(stage), "code": RUN.code(stage)}


rule report:
    input:
        lambda wildcards: findings(wildcards.name),
    output:
        directory(CITY.figures),
        CITY.report("html"),
        CITY.report("pdf"),
    log:
        CITY.log("report"),
    benchmark:
        CITY.benchmark("report")
    threads: up_to(2)
    resources:
        mem_mb=memory("report"),
        runtime=minutes("report"),
    params:
        **stage_params("report"),
    message:
        "{wildcards.name}: figures and report"
    shell:
        STAGE


rule comparison:
    input:
        [findings(name) for name in RUN.datasets],
    output:
        RUN.results / "comparison.html",
    log:
        RUN.layout("").log("comparison"),
    benchmark:
        RUN.layout("").benchmark("comparison")
    resources:
        mem_mb=lambda wildcards, attempt: (700 + 30 * len(RUN.datasets)) * attempt,
        runtime=10,
    params:
        **shared_params("comparison"),
    message:
        "The cities side by side"
    shell:
        STAGE


rule papers:
    """Not in the default run: redraws the figures of three papers. Needs the `papers` extra."""
    output:
        directory(RUN.results / "papers"),
    log:
        RUN.layout("").log("papers"),
    benchmark:
        RUN.layout("").benchmark("papers")
    threads: up_to(4)
    resources:
        mem_mb=lambda wildcards, attempt: 4000 * attempt,
        runtime=60,
    params:
        **shared_params("papers"),
    message:
        "The papers' figures"
    shell:
        STAGE
