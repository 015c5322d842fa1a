# `Rscript tools/site.R` builds the site from this, without the network.
destination: site

template:
  bootstrap: 5

news:
  cran_dates: false

reference:
  - title: Start here
    contents: [matpfq-package]
  - title: Test data or a fitted model, and plan a study
    contents: [starts_with("exact_"), power_manova]
  - title: The laws of MANOVA
    contents: [pillai, wilks, hotelling, roy]
  - title: The laws of a covariance matrix
    contents: [starts_with("wishart_"), between, tracy_widom, laguerre, sphericity, independence, box_m]
  - title: Quadratic forms
    contents: [quadform]
  - title: Hypergeometric functions
    contents: [pfq, pfq_gradient, pfq_series]
  - title: Building blocks and special functions
    contents: [jack, pochhammer, mvgamma, mvbeta]
  - title: Compiled code
    contents: [matpfq_c]

articles:
  - title: Articles
    navbar: ~
    contents: [matpfq, analysis, power, likelihoods, recipes, methods, methods-laws, koev-edelman]
