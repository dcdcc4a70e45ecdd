export const SESSION_COOKIE = 'starpunk_session';
