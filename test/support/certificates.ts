import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { asn1, md, pkcs12, pki } from 'node-forge';

/** A new self-signed certificate for 127.0.0.1, with its key in the forms that servers take. */
export function createCertificate(commonName: string) {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const key = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
  const signer = pki.privateKeyFromPem(key);
  const name = [{ name: 'commonName', value: commonName }];
  const certificate = pki.createCertificate();
  certificate.publicKey = pki.setRsaPublicKey(signer.n, signer.e);
  certificate.serialNumber = '01';
  certificate.validity = { notBefore: new Date(Date.now() - 60_000), notAfter: new Date(Date.now() + 86_400_000) };
  certificate.setSubject(name);
  certificate.setIssuer(name);
  certificate.setExtensions([{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }]);
  certificate.sign(signer, md.sha256.create());

  return {
    cert: pki.certificateToPem(certificate),
    key,
    encryptedKey: (passphrase: string) =>
      createPrivateKey(key).export({ type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase }),
    keyStore: (password: string) =>
      Buffer.from(
        asn1.toDer(pkcs12.toPkcs12Asn1(signer, certificate, password, { algorithm: '3des' })).getBytes(),
        'binary',
      ),
  };
}
