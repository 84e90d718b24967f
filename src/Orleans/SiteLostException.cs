namespace JoinGen.Orleans;

/// <summary>
/// The partition of a durable object stopped while a caller waited for its reply, or could not be reached or could not store
/// for as long as the client's patience. The message says which.
/// </summary>
public sealed class SiteLostException : Exception
{
    internal SiteLostException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
