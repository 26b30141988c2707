import { render } from 'preact';
import { followAddress } from './state/address.js';
import { Workspace } from './state/workspace.js';
import './styles/index.css';
import { App } from './ui/app.js';

const workspace = new Workspace();
followAddress(workspace);
render(<App workspace={workspace} />, document.getElementById('app') as HTMLElement);
