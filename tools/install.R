# Installs what is missing, and then the package. Run from the package's root.
source("tools/packages.R")
install_matpfq()
