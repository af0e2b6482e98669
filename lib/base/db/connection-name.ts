/** The `application_name` of a console's connections, by which a restore can tell that one is running anywhere. */
export const CONSOLE_CONNECTION = "beandeck-console";
