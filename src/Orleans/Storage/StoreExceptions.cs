namespace JoinGen.Orleans.Storage;

/// <summary>Trouble that should pass, so that the caller asks again.</summary>
internal sealed class UnavailableException(string message, Exception? cause = null) : Exception(message, cause)
{
    public const string Moving = "The site is moving.";
}

/// <summary>Another activation has written to the store, so this one's memory is out of date.</summary>
internal sealed class DisplacedException : Exception;
