using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace AtoAdvisor.Tests.Support;

internal static class Certificates
{
    /// <summary>Writes NAME.pem and NAME.key.</summary>
    public static X509Certificate2 Certify(
        this Scratch scratch,
        string name,
        X509Certificate2 authority = null,
        bool signs = false
    )
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        (CertificateRequest request, SubjectAlternativeNameBuilder names) = (
            new($"CN={name}", key, HashAlgorithmName.SHA256),
            new()
        );
        names.AddIpAddress(name == "broker" ? IPAddress.Loopback : IPAddress.Parse("127.0.0.2"));
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(
            new X509BasicConstraintsExtension(authority is null || signs, false, 0, true)
        );
        DateTimeOffset now = DateTimeOffset.UtcNow;
        X509Certificate2 made = authority is null
            ? request.CreateSelfSigned(now.AddDays(-2), now.AddDays(2))
            : request
                .Create(authority, authority.NotBefore, authority.NotAfter, Guid.NewGuid().ToByteArray())
                .CopyWithPrivateKey(key);
        scratch.Write($"{name}.pem", made.ExportCertificatePem());
        scratch.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return made;
    }
}
