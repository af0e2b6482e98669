package dev.beandeck.connector.oauth;

import dev.beandeck.connector.oauth.accounts.UserDetailsPostProcessor;
import dev.beandeck.connector.oauth.claims.CustomizerPostProcessor;
import dev.beandeck.connector.oauth.store.StorePostProcessor;

/** The hooks that are installed when the application starts, and idle until the ledger opens. */
record Hooks(
    StorePostProcessor store,
    CustomizerPostProcessor customizers,
    UserDetailsPostProcessor directories,
    ConnectorFilters requests) {}
