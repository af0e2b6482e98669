export function mbeanPage(app, mbean, query = {}) {
  return `/apps/${app}/mbeans?${new URLSearchParams({ mbean, ...query })}`;
}

export async function readMBean(api, app, name) {
  return api.get(`/apps/${app}/mbean?${new URLSearchParams({ name })}`);
}

/** Every MBean of an app's first node, as the console shows it, with each one that it could not show left in. */
export async function readEveryMBean(api, app) {
  const [{ names }] = (await api.get(`/apps/${app}/mbeans`)).items;
  const answers = [];
  for (const name of names.filter((name) => !name.startsWith("lab.crowd:")))
    answers.push({ name, ...(await readMBean(api, app, name)) });
  return answers;
}
