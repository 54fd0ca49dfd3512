#!/usr/bin/env node
require("../dist/thrud.cjs");
