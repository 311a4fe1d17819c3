# Previews each pull request, keeps one comment on it up to date, and fails if a cluster would be replaced or deleted.
# Copy this to .github/workflows/. docs/pull-requests.md says what to set up.
name: Preview

on:
  pull_request:
    types: [opened, synchronize, reopened, labeled, unlabeled]

permissions: {}

concurrency:
  group: ${{ github.workflow }}-${{ github.event.pull_request.number }}
  cancel-in-progress: true

env:
  STACK: prod

defaults:
  run:
    shell: bash

jobs:
  # Runs the pull request's code, so it may not write to the repository.
  preview:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          cache: npm
      - uses: pulumi/actions@v6
      - run: npm ci
      - name: Preview and report
        env:
          ARM_USE_OIDC: "true"
          ARM_CLIENT_ID: ${{ vars.AZURE_CLIENT_ID }}
          ARM_TENANT_ID: ${{ vars.AZURE_TENANT_ID }}
          ARM_SUBSCRIPTION_ID: ${{ vars.AZURE_SUBSCRIPTION_ID }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          MAY_REPLACE: ${{ contains(github.event.pull_request.labels.*.name, 'replace-cluster') }}
        run: |
          status=0
          pulumi preview --stack "$STACK" --json --show-sames > "$RUNNER_TEMP/preview.json" || status=$?
          options=(--preview-exit-code "$status")
          if [[ $MAY_REPLACE != true ]]; then options+=(--fail-on replace); fi
          npx --no -- hdinsight-spark report "$RUNNER_TEMP/preview.json" "${options[@]}" > "$RUNNER_TEMP/report.md"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: report
          path: ${{ runner.temp }}/report.md
          retention-days: 1
          overwrite: true

  # May write to the pull request, so it runs none of its code.
  comment:
    needs: preview
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions:
      pull-requests: write
    steps:
      - uses: actions/download-artifact@v5
        continue-on-error: true
        with:
          name: report
      - name: Post or update the comment
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: |
          export MARKER="<!-- hdinsight-spark report: $STACK -->"
          if [[ ! -s report.md ]]; then echo "❌ **The preview did not run.** The job's log has the cause." > report.md; fi
          { echo "$MARKER"; cat report.md; } > comment.md
          issues="repos/$GITHUB_REPOSITORY/issues"
          ours='.[] | select(.user.login == "github-actions[bot]" and (.body | startswith(env.MARKER))) | .id'
          id=$(gh api --paginate "$issues/$NUMBER/comments" --jq "$ours" | tail -n 1)
          if [[ -n $id ]]; then
            gh api --silent --method PATCH "$issues/comments/$id" --field body=@comment.md
          else
            gh api --silent --method POST "$issues/$NUMBER/comments" --field body=@comment.md
          fi
