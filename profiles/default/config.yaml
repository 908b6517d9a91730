cores: all
scheduler: greedy
quiet: [rules, host]
resources: [downloads=1]
# A killed run resumes with no further step: satcov holds a lock of its own, which dies with it.
rerun-incomplete: true
nolock: true
