# A tag such as v1.2.3 builds, tries and publishes everything. A run by hand publishes nothing. See docs/releasing.md.
name: Release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: release-${{ github.ref }}

defaults:
  run:
    shell: bash

env:
  NODE_VERSION: "22"
  PYTHON_VERSION: "3.13"

jobs:
  plan:
    runs-on: ubuntu-24.04
    outputs:
      rust: ${{ steps.plan.outputs.rust }}
      platforms: ${{ steps.plan.outputs.platforms }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - name: Check the versions
        id: plan
        env:
          TAG: ${{ github.ref_type == 'tag' && github.ref_name || '' }}
        run: python3 scripts/release/plan.py "$TAG" >> "$GITHUB_OUTPUT"
      - name: Say what will not be published
        env:
          PUBLISH_PAGES: ${{ vars.PUBLISH_PAGES }}
          PUBLISH_PYPI: ${{ vars.PUBLISH_PYPI }}
          PUBLISH_MARKETPLACE: ${{ vars.PUBLISH_MARKETPLACE }}
          PUBLISH_OPEN_VSX: ${{ vars.PUBLISH_OPEN_VSX }}
        run: |
          for name in PUBLISH_PAGES PUBLISH_PYPI PUBLISH_MARKETPLACE PUBLISH_OPEN_VSX; do
            if [ "${!name,,}" != true ]; then
              echo "::notice::Publishing is skipped until the repository's variable $name is true. See docs/releasing.md."
            fi
          done
      - name: Gather each platform's licence notices
        env:
          RUST: ${{ steps.plan.outputs.rust }}
        run: |
          rustup toolchain install "$RUST" --profile minimal
          rustup default "$RUST"
          mkdir notices
          for target in $(jq --raw-output '.[].target' scripts/platforms.json); do
            node scripts/notices.mjs petrel-ls --target "$target" --out "notices/$target.txt"
          done
      - uses: actions/upload-artifact@v6
        with:
          name: notices
          path: notices
          if-no-files-found: error

  test:
    needs: plan
    runs-on: ubuntu-24.04
    env:
      RUSTUP_TOOLCHAIN: ${{ needs.plan.outputs.rust }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo test --locked

  native:
    name: native (${{ matrix.target }})
    needs: plan
    strategy:
      fail-fast: false
      matrix:
        include: ${{ fromJSON(needs.plan.outputs.platforms) }}
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
      # A fresh Windows lacks the DLL of Visual C++'s runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
      CARGO_TARGET_AARCH64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - uses: actions/download-artifact@v7
        with:
          name: notices
          path: notices
      # The folder must be ours before a container writes to it as root.
      - run: cp "notices/$TARGET.txt" LICENSES.txt && mkdir artefacts
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          maturin-version: v1.16.0
          rust-toolchain: ${{ needs.plan.outputs.rust }}
          target: ${{ matrix.target }}
          # On Linux this builds in a container with glibc 2.28, the oldest that VS Code runs on.
          manylinux: "2_28"
          args: --release --locked --strip --out artefacts
      - run: python scripts/release/pack.py binary artefacts/*.whl "$TARGET"
      - run: python scripts/release/smoke.py artefacts/*
      - uses: actions/upload-artifact@v6
        with:
          name: native-${{ matrix.target }}
          path: artefacts
          if-no-files-found: error

  assemble:
    needs: [plan, native]
    runs-on: ubuntu-24.04
    env:
      RUSTUP_TOOLCHAIN: ${{ needs.plan.outputs.rust }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ env.NODE_VERSION }}
          package-manager-cache: false
      - uses: actions/download-artifact@v7
        with:
          pattern: native-*
          merge-multiple: true
          path: artefacts
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target wasm32-unknown-unknown
      - run: npm ci --ignore-scripts --no-audit --no-fund
      - name: Build the WebAssembly server, once for all that hold it
        run: |
          wasm=$(web/build-wasm)
          echo "PETREL_WASM=$wasm" >> "$GITHUB_ENV"
      - run: web/build
      - run: python3 scripts/release/pack.py site
      - run: python3 scripts/release/pack.py extensions
      - run: python3 scripts/release/smoke.py artefacts/petrel-site.zip artefacts/*.vsix
      - name: Write the checksums
        working-directory: artefacts
        run: sha256sum petrel* > SHA256SUMS
      - uses: actions/upload-artifact@v6
        with:
          name: release
          path: artefacts
      - uses: actions/upload-pages-artifact@v4
        with:
          path: web/dist

  github:
    if: github.event_name == 'push'
    needs: [assemble, test]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: release
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes --title "Petrel ${GITHUB_REF_NAME#v}" ./*

  pages:
    if: vars.PUBLISH_PAGES == 'true'
    needs: github
    runs-on: ubuntu-24.04
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    permissions:
      pages: write
      id-token: write
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4

  pypi:
    if: vars.PUBLISH_PYPI == 'true'
    needs: github
    runs-on: ubuntu-24.04
    environment: pypi
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: release
      - run: mkdir dist && mv ./*.whl dist
      - uses: pypa/gh-action-pypi-publish@release/v1
        with:
          skip-existing: true

  extensions:
    if: vars.PUBLISH_MARKETPLACE == 'true' || vars.PUBLISH_OPEN_VSX == 'true'
    needs: github
    runs-on: ubuntu-24.04
    environment: extensions
    permissions: {}
    steps:
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ env.NODE_VERSION }}
          package-manager-cache: false
      - uses: actions/download-artifact@v7
        with:
          name: release
      - run: npm install --global --ignore-scripts @vscode/vsce@3 ovsx@1
      - name: Publish to the Marketplace
        if: vars.PUBLISH_MARKETPLACE == 'true'
        env:
          VSCE_PAT: ${{ secrets.VSCE_PAT }}
        run: vsce publish --skip-duplicate --packagePath ./*.vsix
      - name: Publish to Open VSX
        if: ${{ !cancelled() && vars.PUBLISH_OPEN_VSX == 'true' }}
        env:
          OVSX_PAT: ${{ secrets.OVSX_PAT }}
        run: ovsx publish --skip-duplicate --packagePath ./*.vsix
