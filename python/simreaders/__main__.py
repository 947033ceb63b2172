import sys

from simreaders.cli.main import main

sys.exit(main())
