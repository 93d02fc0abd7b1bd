import fs from 'node:fs/promises';
import sinon from 'sinon';

/** Stands between the package and the disk. Setting `fault` to ENOSPC lets half of each write through; others stop the open. */
export function faultyDisk() {
  const disk = { fault: null, syncs: 0, syncedFolders: [] };
  const fail = () => Promise.reject(Object.assign(new Error(disk.fault), { code: disk.fault }));
  const open = fs.open;
  sinon.stub(fs, 'open').callsFake(async (path, flags) => {
    if (disk.fault && disk.fault !== 'ENOSPC' && flags !== 'r') return fail();
    const file = await open(path, flags);
    const [appendFile, datasync] = [file.appendFile.bind(file), file.datasync.bind(file)];
    file.appendFile = (data) => (disk.fault ? appendFile(data.slice(0, data.length / 2)).then(fail) : appendFile(data));
    file.datasync = () => datasync().then(() => void disk.syncs++);
    const sync = file.sync.bind(file);
    file.sync = () => sync().then(() => void disk.syncedFolders.push(path));
    return file;
  });
  return disk;
}
