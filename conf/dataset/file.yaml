# Your own trees: dataset=file dataset.path=orders.xml
name: file
minsup: 5%
path: null  # a file, a folder or a glob
format: null  # recognised from name and content
encoding: null
options: {}  # of the loader
