package dev.beandeck.connector.oauth;

import dev.beandeck.connector.oauth.accounts.DirectoryTap;
import dev.beandeck.connector.oauth.claims.CustomizerTap;

/** What stands in the application's way from its start, and is idle until the ledger is open. */
record Taps(
    StoreTap store, CustomizerTap customizers, DirectoryTap directories, RequestTap requests) {}
