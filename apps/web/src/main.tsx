import '@fontsource/ibm-plex-sans/latin-400.css';
import '@fontsource/ibm-plex-sans/latin-400-italic.css';
import '@fontsource/ibm-plex-sans/latin-600.css';
import '@fontsource/ibm-plex-mono/latin-400.css';
import '@fontsource/ibm-plex-mono/latin-600.css';
import { render } from 'preact';
import { followAddress } from './state/address.js';
import { Workspace } from './state/workspace.js';
import './styles/index.css';
import { App } from './ui/app.js';

const workspace = new Workspace();
followAddress(workspace);
render(<App workspace={workspace} />, document.getElementById('app') as HTMLElement);
