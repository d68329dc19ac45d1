from treemine_plugins.backends._compiled import Kernel

Twig: type[Kernel]
