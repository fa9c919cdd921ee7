// Node-RED's adminAuth, with one password for all.

/** Settings for a login, from each user's permissions. */
function adminAuth(permissionsByUser) {
  const bcrypt = require(require.resolve('bcryptjs', { paths: [require.resolve('node-red')] }));
  const password = bcrypt.hashSync('test', 4);
  const users = Object.entries(permissionsByUser).map(([username, permissions]) => ({
    username,
    permissions,
    password,
  }));
  return { type: 'credentials', users };
}

async function logIn(red, username, scope = '*') {
  const login = { client_id: 'node-red-admin', grant_type: 'password', scope, username, password: 'test' };
  return (await (await red.post('/auth/token', login)).json()).access_token;
}

module.exports = { adminAuth, logIn };
