format: 1
name: A siren sounds until it is leased, and again after a lost link or a restart
steps:
  - {wait: 1 min, expect: {cutting.quiet: 0}}
  - {command: siren/cutting.lease, expect: {cutting.quiet: 1}}
  - {command: siren/cutting.sound, expect: {cutting.quiet: 0}}
  - {command: siren/cutting.lease, expect: {cutting.quiet: 1}}
  - cut: hut
  - command: siren/cutting.lease
  - {restore: hut, expect: {cutting.quiet: 0}}
  - {command: siren/cutting.lease, expect: {cutting.quiet: 1}}
  - {restart: intact, expect: {cutting.quiet: 0}}
