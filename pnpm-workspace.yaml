packages:
  - packages/*
  - apps/*
  - test
# Packages name each other by version, so that `npm pack` gives a usable manifest.
linkWorkspacePackages: true
saveWorkspaceProtocol: false
onlyBuiltDependencies:
  - node
# Their binaries ship in packages.
ignoredBuiltDependencies:
  - "@swc/core"
  - koffi
  - node-av
  - rwebtransport
# The simulator is built on packages whose tests use it.
ignoreWorkspaceCycles: true
