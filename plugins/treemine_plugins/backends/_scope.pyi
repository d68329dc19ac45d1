from treemine_plugins.backends._compiled import Kernel

Scope: type[Kernel]
