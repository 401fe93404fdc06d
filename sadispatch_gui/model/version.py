"""The product's version, which the package metadata and the reports both read."""

VERSION = "1.0.0"
