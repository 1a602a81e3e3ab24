from rlss_cli import main

raise SystemExit(main())
