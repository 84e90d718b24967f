using JoinGen;

namespace Classics;

/// <summary>
/// Lets in many readers or one writer, in the order that they asked, so neither kind starves. Each caller that enters must exit once.
/// </summary>
public sealed partial class AsyncReaderWriterLock
{
    public AsyncReaderWriterLock() => Open(0);

    [Join] public partial ValueTask EnterReadAsync();
    [Join] public partial void ExitRead();
    [Join] public partial ValueTask EnterWriteAsync();
    [Join] public partial void ExitWrite();

    // The lock is a state machine: one of these three messages says where it stands.
    [Join] private partial void Open(int readers);
    [Join] private partial void Draining(int readers, Reply writer);
    [Join] private partial void Writing();

    [When("EnterReadAsync() & Open(readers)")]
    private void AdmitReader(int readers) => Open(readers + 1);

    [When("ExitRead() & Open(readers)")]
    private void ReleaseReader(int readers) => Open(readers - 1);

    // The writer shuts the door at once, and gets its reply when the last reader has left.
    [When("EnterWriteAsync() -> writer & Open(readers)")]
    private void ShutDoor(int readers, Reply writer) => Draining(readers, writer);

    [When("ExitRead() & Draining(readers, writer)")]
    private void DrainReader(int readers, Reply writer) => Draining(readers - 1, writer);

    [When("Draining(0, writer)")]
    private void AdmitWriter(Reply writer)
    {
        Writing();
        writer.Return();
    }

    [When("ExitWrite() & Writing()")]
    private void ReleaseWriter() => Open(0);
}
