format: 1
name: A siren sounds until it is leased, and again after a lost link or a restart
steps:
  - {wait: 1 min, expect: {cutting.quiet: 0}}
  - {command: lease/siren/cutting.take, expect: {cutting.quiet: 1}}
  - {command: lease/siren/cutting.end, expect: {cutting.quiet: 0}}
  - {command: lease/siren/cutting.take, expect: {cutting.quiet: 1}}
  - cut: hut
  - command: lease/siren/cutting.take
  - {restore: hut, expect: {cutting.quiet: 0}}
  - {command: lease/siren/cutting.take, expect: {cutting.quiet: 1}}
  - {restart: intact, expect: {cutting.quiet: 0}}
